package modbusstack_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

const loopback = 0x7F000001

func (p *plant) respond(to packet.Packet, status packet.Status, data []byte) {
	p.t.Helper()
	to.Cmd, to.Status, to.Data = to.Cmd+1, status, data
	check(p.t, p.channel.Mailbox().Put(p.ctx, to))
}

func TestIndications(t *testing.T) {
	p := start(t, card)
	w := p.dialCard()
	w.exchange("07", "07 01")
	w.exchange("03 0030 0002", "83 07")
	p.call(0x2F10, nil, 0)
	w.exchange("07", "07 00")
	w.exchange("08 0000 0000", "88 01")
	w.exchange("03 0000 0000", "83 03")
	for _, c := range []struct {
		request string
		record  []byte
		in, out string
		answer  string
	}{
		{"03 0030 0002", fields(loopback, 1, 3, 0, 48, 2), "", "0100 0200", "03 04 0001 0002"},
		{"10 0030 0002 04 0001 0002", fields(loopback, 1, 16, 0, 48, 2), "0100 0200", "", "10 0030 0002"},
		{"17 0000 0001 0030 0002 04 0001 0002", fields(loopback, 1, 23, 0, 0, 1, 48, 2), "0100 0200", "0700", "17 02 0007"},
		{"01 0013 000a", fields(loopback, 1, 1, 0, 19, 10), "", "cd01", "01 02 cd01"},
		{"05 00ac ff00", fields(loopback, 1, 5, 0, 172, 1), "ff", "ff", "05 00ac ff00"},
		{"06 0001 0003", fields(loopback, 1, 6, 0, 1, 1), "0300", "0300", "06 0001 0003"},
	} {
		w.send(framed(c.request))
		indication := p.expect(0x3F06, 0)
		wantBytes(t, indication.Data, slices.Concat(c.record, hex(c.in)))
		p.respond(indication, 0, slices.Concat(c.record, hex(c.out)))
		w.expect(framed(c.answer))
	}
}

func TestHostRefuses(t *testing.T) {
	p := start(t, card)
	p.call(0x2F10, nil, 0)
	w := p.dialCard()
	ask := func() packet.Packet {
		w.send(framed("03 0000 0001"))
		return p.expect(0x3F06, 0)
	}
	p.respond(ask(), 0, fields(loopback, 1, 0x83, 2, 0, 1))
	w.expect(framed("83 02"))
	p.respond(ask(), 0xC0000004, fields(loopback, 1, 3, 0, 0, 1, "0700"))
	w.expect(framed("83 0b"))
	p.respond(ask(), 0, fields(loopback, 1, 3, 0, 0, 1, "07"))
	w.expect(framed("83 0b"))

	late := ask()
	p.clock.Advance(2 * time.Second)
	w.expect(framed("83 0b"))
	next := ask()
	p.respond(late, 0, fields(loopback, 1, 3, 0, 0, 1, "0100"))
	p.respond(next, 0, fields(loopback, 1, 3, 0, 0, 1, "0200"))
	w.expect(framed("03 02 0002"))

	ask()
	check(t, p.channel.SetBus(p.ctx, false))
	w.expectEnd()
}

func TestStatusGoesToHost(t *testing.T) {
	p := start(t, card)
	p.call(0x3F02, nil, 0)
	p.configure(configuration(map[int]int{62: 1 << 9}))
	w := p.dialCard()
	w.send(framed("07"))
	p.respond(p.expect(0x3F06, 0), 0, fields(loopback, 1, 7, 0, 0, 0, "6d"))
	w.expect(framed("07 6d"))
}

func TestSocketsAndConnectionIndications(t *testing.T) {
	p := start(t, card)
	p.call(0x2F10, nil, 0)
	p.configure(configuration(map[int]int{8: 2, 62: 1 << 5, 70: 5000}))
	first := p.dialCard()
	opened := p.expect(0x3F1A, 0)
	wantBytes(t, opened.Data, fields(0, "01 01 0000", loopback))
	p.respond(opened, 0, nil)
	second := p.dialCard()
	wantBytes(t, p.expect(0x3F1A, 0).Data, fields(1, "01 01 0000", loopback))
	p.dialCard().expectEnd()
	p.await(1, journal.Filter{Text: "all 2 server sockets are in use"})

	p.clock.Advance(4 * time.Second)
	second.send(framed("03 0000 0001"))
	if socket := p.expect(0x3F06, 0).SrcID; socket != 1 {
		t.Errorf("ulSrcId is %d", socket)
	}
	p.clock.Advance(time.Second)
	first.expectEnd()
	wantBytes(t, p.expect(0x3F1A, 0).Data, fields(0, "00 01 0000", loopback))
}

func TestDeviceIdentification(t *testing.T) {
	p := start(t, card)
	data := configuration(nil)
	copy(data[82:], "AB")
	copy(data[146:], "C")
	copy(data[210:], "1")
	for offset := 226; offset < 482; offset += 64 {
		copy(data[offset:], strings.Repeat("x", 64))
	}
	p.configure(data)
	w, long := p.dialCard(), "40"+strings.Repeat("78", 64)
	w.exchange("2b 0e 01 00", "2b 0e 01 82 00 00 03  00 02 4142  01 01 43  02 01 31")
	w.exchange("2b 0e 02 02", "2b 0e 02 82 ff 06 04  02 01 31  03"+long+"04"+long+"05"+long)
	w.exchange("2b 0e 02 06", "2b 0e 02 82 00 00 01  06"+long)
	w.exchange("2b 0e 04 01", "2b 0e 04 82 00 00 01  01 01 43")
	w.exchange("2b 0e 04 07", "ab 02")
	w.exchange("2b 0e 05 00", "ab 03")
	w.exchange("2b 0d", "ab 01")
}

func TestServerFault(t *testing.T) {
	p := start(t, card+`mode = "io"`)
	p.arm(fault.Rule{Error: "ILLEGAL_DATA_VALUE", Match: fault.Match{Face: "server", Op: "write"}})
	w := p.dialCard()
	w.exchange("06 0000 0009", "86 03")
	w.exchange("03 0000 0001", "03 02 0000")
}

func TestCablePull(t *testing.T) {
	p := start(t, card+q1)
	w := p.dialCard()
	w.exchange("07", "07 01")
	check(t, p.Do(scenario.Action{Do: "cable.pull"}))
	w.expectEnd()
	p.wantNoServer()
	p.call(0x3F08, readQ1, 0xC060010E)
	if p.channel.Communicating() {
		t.Error("the channel is still communicating")
	}
	check(t, p.Do(scenario.Action{Do: "cable.plug"}))
	p.call(0x3F08, readQ1, 0)
	p.dialCard().exchange("07", "07 01")
}
