package modbusstack_test

import (
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

// The card is station 1 in slot 7. Its segment has 6, 17 and the bridge 22.
const plusPlant = card + `
plus = { address = 1, slot = 7, global_inputs = [6, 17, 30], specific_outputs = [17], specific_inputs = [6, 64] }
[[modbus_node]]
plus_route = [22, 3, 4, 5, 9]
registers = { 49 = 4242 }
[[modbus_node]]
plus_route = [6]
registers = { 49 = 6 }
global_data = [10, 20, 30]
[[modbus_node]]
plus_route = [17]
`

func TestRoutes(t *testing.T) {
	p := start(t, plusPlant)
	wantWords(t, p.get(1, 2, 0, 1, 49, 0x0706, 0, 0, 0, 0), 6)
	wantWords(t, p.get(1, 2, 0, 1, 49, 0x0716, 3, 4, 5, 9), 4242)
	p.do([]uint16{11, 12}, 1, 0, 2, 1, 0x0716, 3, 4, 5, 9)
	p.wantNode(modbusmodel.Registers, 1, 11, 12)
	request := p.await(1, journal.Filter{Face: "modbusplus", Op: "write", Station: new(9)})[0]
	wantBytes(t, request.Data, hex("16 03 04 05 09  10 0000 0002 04 000b 000c"))

	for route, code := range map[[5]uint16]mstr.Code{
		{0}: 0x2008, {22, 0, 4}: 0x2008, {22, 256}: 0x2008, {1}: 0x2009, {7}: 0x6101, {200}: 0x6101,
		{22, 9}: 0x6201, {22, 3, 4, 5, 8}: 0x6501, {6, 1}: 0x6108, {22, 3}: 0x6207,
	} {
		p.wantCode(code, 1, 2, 0, 1, 1, 0x0700|route[0], route[1], route[2], route[3], route[4])
	}
	p.wantCode(0x2003, 101, 2, 0, 101, 1, 0x0706, 0, 0, 0, 0)
	p.wantCode(0x3002, 1, 2, 0, 1, 10001, 0x0706, 0, 0, 0, 0)
	for _, op := range []uint16{10, 11, 12, 13, 14, 15, 16, 23} {
		p.wantCode(0x2001, 1, op, 0, 1, 1, 0x0706, 0, 0, 0, 0, 1, 1)
	}

	p.arm(fault.Rule{Drop: true})
	b := p.begin(1, 2, 0, 1, 1, 0x0706, 0, 0, 0, 0)
	p.clock.Advance(2 * time.Second)
	p.wantEnd(b, 0x6101)
	check(t, p.channel.SetBus(p.ctx, false))
	p.wantCode(0x6003, 1, 2, 0, 1, 1, 0x0706, 0, 0, 0, 0)
}

func TestPlusStatistics(t *testing.T) {
	p := start(t, plusPlant)
	p.get(1, 2, 0, 1, 1, 0x0706, 0, 0, 0, 0)
	p.wantCode(0x6101, 1, 2, 0, 1, 1, 0x0707, 0, 0, 0, 0)
	p.clock.Advance(40 * time.Millisecond)
	want := [54]uint16{
		0: 3, 1: 0x0100, 2: 1, 3: 3, 4: 32, 5: 10, 6: 4, 19: 0x0100, 20: 0x0101,
		23: 0x0021, 24: 0x0021, 27: 0x0021, 28: 0x0021, 31: 0x0020, 38: 1,
	}
	wantWords(t, p.get(54, 3, 0, 54, 0, 0x0700), want[:]...)
	p.get(0, 4, 0, 0, 0, 0x0700)
	want[19], want[20] = 0, 0
	wantWords(t, p.get(54, 3, 0, 54, 0, 0x0700), want[:]...)
	p.wantCode(0x2005, 54, 3, 0, 54, 1, 0x0700)

	wantWords(t, p.get(3, 7, 0, 3, 0, 0x0716, 0, 0, 0, 0), 4, 0x0100, 22)
	wantWords(t, p.get(5, 7, 0, 5, 0, 0x0716, 3, 4, 5, 9), 1, 0x0100, 9, 3, 32)
	wantWords(t, p.get(1, 7, 0, 1, 20, 0x0706, 0, 0, 0, 0), 2)
	p.get(0, 8, 0, 0, 0, 0x0706, 0, 0, 0, 0)
	wantWords(t, p.get(1, 7, 0, 1, 20, 0x0706, 0, 0, 0, 0), 1)
	if answer := p.await(1, journal.Filter{Face: "modbusplus", Kind: "answer", Op: "status"})[0]; len(answer.Data) != 5+5+110 {
		t.Errorf("the answer has %d bytes", len(answer.Data))
	}
}

func TestGlobalDataAndHealth(t *testing.T) {
	p := start(t, plusPlant)
	b := p.begin(2, 6, 0, 2, 0, 0x0706)
	if !b.Success || b.Control[3] != 3 {
		t.Errorf("after one cycle: %+v", b)
	}
	wantWords(t, b.Data, 10, 20)
	p.wantCode(0x200A, 4, 6, 0, 4, 0, 0x0706)
	p.wantCode(0x6101, 1, 6, 0, 1, 0, 0x0707)
	p.wantCode(0x2009, 1, 6, 0, 1, 0, 0x0701)
	p.wantCode(0x2008, 1, 6, 0, 1, 0, 0x0741)
	p.wantCode(0x2003, 33, 5, 0, 33, 0, 0x0700)
	b = p.begin(1, 6, 0, 1, 0, 0x0711)
	p.clock.Advance(2 * time.Second)
	p.wantEnd(b, 0x200A)

	wantWords(t, p.get(12, 9, 0, 12, 0, 0x0700), 0x20, 0, 0, 0, 0, 1, 0, 0, 0x20, 0, 0, 0)
	wantWords(t, p.get(1, 9, 0, 1, 5, 0x0700), 1)
	p.wantCode(0x2004, 1, 9, 0, 1, 12, 0x0700)
}

func TestCardsShareTheSegment(t *testing.T) {
	const other = "[[device]]\n[[device.channel]]\nstack = \"modbus\"\nmodbus.plus.address = 2\n"
	p := start(t, card+"plus.address = 1\n"+other+other)
	on := func(device int, data []uint16, control ...uint16) []uint16 {
		b := mstr.Block{Enable: true, Control: control, Data: data}
		if check(t, p.Devices()[device].ScanMSTR(0, &b)); !b.Success {
			t.Fatalf("got %+v", b)
		}
		return data
	}
	reader := p.begin(2, 6, 0, 2, 0, 2)
	if p.clock.Advance(time.Second); !p.scan(reader).Active {
		t.Fatalf("got %+v", reader)
	}
	on(1, []uint16{5, 6}, 5, 0, 2, 0, 0)
	p.clock.Advance(10 * time.Millisecond)
	p.wantEnd(reader, 0)
	wantWords(t, reader.Data, 5, 6)
	p.wantCode(0x3001, 1, 2, 0, 1, 1, 2, 0, 0, 0, 0)
	wantWords(t, on(2, []uint16{0, 0}, 3, 0, 2, 3, 0), 2, 128) // its address is taken
}
