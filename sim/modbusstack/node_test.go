package modbusstack_test

import (
	"slices"
	"testing"
	"time"

	"github.com/simonvetter/modbus"

	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// The first three are as pymodbus encodes them.
func TestNodeAnswers(t *testing.T) {
	p := start(t, q1)
	w := p.dialNode()
	for _, x := range [][2]string{
		{"03 0030 0002", "03 04 0001 0002"},
		{"10 0030 0002 04 0001 0002", "10 0030 0002"},
		{"17 0000 0001 0030 0002 04 0001 0002", "17 02 0007"},
		{"17 0005 0001 0005 0001 02 abcd", "17 02 abcd"},
		{"01 0000 000a", "01 02 05 02"},
		{"02 0000 0003", "02 01 02"},
		{"08 0000 a537", "08 0000 a537"},
		{"08 0001 0000", "88 01"},
		{"41", "c1 01"},
		{"03 270f 0001", "03 02 0000"},
		{"03 270f 0002", "83 02"},
		{"03 ffff 0002", "83 02"},
		{"03 0000 0000", "83 03"},
		{"03 0000 007e", "83 03"},
		{"03 0000", "83 03"},
		{"05 0000 1234", "85 03"},
		{"10 0030 0002 02 0009", "90 03"},
		{"17 2710 0001 0030 0001 02 0009", "97 02"},
	} {
		w.exchange(x[0], x[1])
	}
	p.wantNode(modbusmodel.Registers, 49, 1, 2)
}

func TestLibraryClientAgainstNode(t *testing.T) {
	p := start(t, q1)
	client, err := modbus.NewClient(&modbus.ClientConfiguration{URL: "tcp://" + p.ModbusNodes()[0].TCP, Timeout: testkit.Patience})
	check(t, err)
	check(t, client.Open())
	defer func() { check(t, client.Close()) }()

	check(t, client.WriteRegister(9, 0xBEEF))
	check(t, client.WriteRegisters(10, []uint16{0x1234, 5}))
	p.wantNode(modbusmodel.Registers, 10, 0xBEEF, 0x1234, 5)
	check(t, client.WriteCoil(0, false))
	check(t, client.WriteCoils(5, []bool{true, false, true, true, false}))
	p.wantNode(modbusmodel.Coils, 1, 0, 0, 1, 0, 0, 1, 0, 1, 1, 0)

	check(t, p.ModbusNodes()[0].Model.Write(modbusmodel.InputRegisters, 103, 99))
	words, err := client.ReadRegisters(100, 4, modbus.INPUT_REGISTER)
	check(t, err)
	wantWords(t, words, 1, 2, 99, 4)
	if bits, err := client.ReadCoils(6, 3); err != nil || !slices.Equal(bits, []bool{false, true, true}) {
		t.Errorf("got %v, %v", bits, err)
	}
	_, err = client.ReadRegister(10000, modbus.HOLDING_REGISTER)
	wantError(t, err, modbus.ErrIllegalDataAddress)
}

func TestWriteProtectedNode(t *testing.T) {
	w := start(t, q1+"write_protected = true").dialNode()
	w.exchange("06 0000 0009", "86 01")
	w.exchange("03 0000 0001", "03 02 0007")
}

func TestBadFramesDisturbNobodyElse(t *testing.T) {
	p := start(t, q1)
	good, bad := p.dialNode(), p.dialNode()
	bad.send(hex("0001 0007 0006 01 06 0000 0009"))
	bad.exchange("03 0000 0001", "03 02 0007")
	bad.send(hex("0001 0000 ffff 01"))
	bad.expectEnd()
	p.await(1, journal.Filter{Kind: "disconnect", Text: "length is not 2 to 254"})

	for _, b := range framed("03 0030 0001") {
		good.send([]byte{b})
	}
	good.expect(framed("03 02 0001"))
	good.send(hex("1234 0000 0006 ff 03 0000 0001  1235 0000 0006 00 03 0031 0001"))
	good.expect(hex("1234 0000 0005 ff 03 02 0007  1235 0000 0005 00 03 02 0002"))
}

func TestNodeJournal(t *testing.T) {
	p := start(t, q1)
	w := p.dialNode()
	w.exchange("10 0030 0002 04 0001 0002", "10 0030 0002")
	w.exchange("01 ffff 0001", "81 02")
	check(t, w.Close())
	type line struct {
		kind                journal.Kind
		op, address, result string
		size                int
	}
	var got []line
	for _, e := range p.await(6, journal.Filter{Device: "q1", Face: "modbus"}) {
		if got = append(got, line{e.Kind, e.Op, e.Address, e.Result, e.Size}); e.Client != 1 || e.Op != "" && *e.Station != 1 {
			t.Errorf("wrong client or unit in %+v", e)
		}
	}
	if want := []line{
		{kind: journal.Connect},
		{journal.Request, "write", "%MW49", "", 4},
		{journal.Answer, "write", "%MW49", "OK", 4},
		{journal.Request, "read", "%M65536", "", 1},
		{journal.Answer, "read", "", "ILLEGAL_DATA_ADDRESS", 0},
		{kind: journal.Disconnect},
	}; !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestNodeFaults(t *testing.T) {
	const write, read = "06 0000 0009", "03 0000 0001"
	for name, c := range map[string]struct {
		rule fault.Rule
		// answers are those to a write and a read.
		answers []string
	}{
		"exception by name":   {fault.Rule{Error: "server_device_busy"}, []string{"86 06", "03 02 0007"}},
		"exception by number": {fault.Rule{Error: "0x55"}, []string{"86 55", "03 02 0007"}},
		"code of the block":   {fault.Rule{Error: "503C"}, []string{"86 04", "03 02 0007"}},
		"by op":               {fault.Rule{Error: "2", Match: fault.Match{Op: "read", Face: "node"}}, []string{write, "83 02"}},
		"another unit":        {fault.Rule{Error: "2", Match: fault.Match{Station: new(2)}}, []string{write, "03 02 0009"}},
		"another face":        {fault.Rule{Error: "2", Match: fault.Match{Face: "server"}}, []string{write, "03 02 0009"}},
		"drop":                {fault.Rule{Drop: true}, []string{"03 02 0009"}},
		"ignore":              {fault.Rule{Effect: "ignore"}, []string{"03 02 0007"}},
		"double":              {fault.Rule{Effect: "double"}, []string{write, write, "03 02 0009"}},
		"reorder":             {fault.Rule{Effect: "reorder"}, []string{"03 02 0009", write}},
		"corrupt":             {fault.Rule{Effect: "corrupt", Offset: new(4), Mask: 0xF0}, []string{"06 0000 00f9", "03 02 0009"}},
		"truncate":            {fault.Rule{Effect: "truncate", Bytes: 1}, []string{"06 00", "03 02 0009"}},
	} {
		t.Run(name, func(t *testing.T) {
			p := start(t, q1)
			p.arm(c.rule)
			w := p.dialNode()
			w.send(append(framed(write), framed(read)...))
			for _, answer := range c.answers {
				w.expect(framed(answer))
			}
		})
	}
}

func TestLateAnswerOfNode(t *testing.T) {
	p := start(t, q1)
	p.arm(fault.Rule{Effect: "late", For: time.Second})
	w := p.dialNode()
	w.send(framed("03 0000 0001"))
	w.exchange("03 0030 0001", "03 02 0001")
	p.clock.Advance(time.Second)
	w.expect(framed("03 02 0007"))
}

func TestDelayOfNodeEndsWithItsRule(t *testing.T) {
	p := start(t, q1)
	p.arm(fault.Rule{Name: "slow", Delay: time.Hour})
	w := p.dialNode()
	w.send(framed("06 0000 0009"))
	p.await(1, journal.Filter{Rule: "slow"})
	p.dialNode().exchange("03 0000 0001", "03 02 0007")
	check(t, p.RemoveFault("slow"))
	w.expect(framed("06 0000 0009"))
}

func TestResetKeepsPortsAndForgetsWrites(t *testing.T) {
	p := start(t, card+q1)
	node, server := p.ModbusNodes()[0].TCP, p.device.ModbusAddr(0)
	w := p.dialNode()
	w.exchange("06 0000 0009", "06 0000 0009")
	check(t, p.Do(scenario.Action{Do: "scenario.reset"}))
	w.expectEnd()
	p.dial(node).exchange("03 0000 0001", "03 02 0007")
	p.dial(server).exchange("07", "07 01")
}
