package modbusstack_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

// run carries out an operation through the mailbox, and returns the error code.
func (p *plant) run(control, data []uint16) mstr.Code {
	p.t.Helper()
	err := p.channel.RunMSTR(p.ctx, 0, control, data)
	code, fromBlock := errors.AsType[mstr.Code](err)
	if !fromBlock {
		check(p.t, err)
	}
	return code
}

// do runs an operation that must succeed, and returns DATABUF.
func (p *plant) do(data []uint16, control ...uint16) []uint16 {
	p.t.Helper()
	if code := p.run(control, data); code != 0 {
		p.t.Fatalf("CONTROL %v gives %v", control, code)
	}
	return data
}

func (p *plant) get(words int, control ...uint16) []uint16 {
	p.t.Helper()
	return p.do(make([]uint16, words), control...)
}

func (p *plant) wantCode(want mstr.Code, words int, control ...uint16) {
	p.t.Helper()
	if code := p.run(control, make([]uint16, words)); code != want {
		p.t.Errorf("CONTROL %v gives %v, want %v", control, code, want)
	}
}

// scan is one cycle of the Go type.
func (p *plant) scan(b *mstr.Block) *mstr.Block {
	p.t.Helper()
	check(p.t, p.device.ScanMSTR(0, b))
	return b
}

func (p *plant) begin(words int, control ...uint16) *mstr.Block {
	p.t.Helper()
	return p.scan(&mstr.Block{Enable: true, Control: control, Data: make([]uint16, words)})
}

func (p *plant) wantEnd(b *mstr.Block, want mstr.Code) {
	p.t.Helper()
	if p.scan(b); b.Active || b.Success != (want == 0) || b.Code() != want {
		p.t.Errorf("got %+v, want code %v", b, want)
	}
}

func TestManualsExampleOfOperation15(t *testing.T) {
	p := start(t, card+q1)
	control := []uint16{15, 0, 11, 5, 0x0301, 192, 168, 10, 1, 5, 0}
	data := p.do([]uint16{0x0400, 0x6400, 0x0400, 0, 0, 0, 0, 0, 0, 0, 0}, control...)
	wantWords(t, data, 0x0400, 0x6400, 0x0400, 0x0000, 0x0000, 0x0408, 0x0001, 0x0002, 0x0003, 0x0004, 0x0000)
	wantWords(t, control, 15, 0, 11, 5, 0x0301, 192, 168, 10, 1, 5, 10)
	frames := p.entries(journal.Filter{Face: "modbus", Op: "read"})
	wantBytes(t, frames[0].Data, framed("04 00 64 00 04"))
	wantBytes(t, frames[1].Data, framed("04 08 00 01 00 02 00 03 00 04"))
}

func TestOperation15Fails(t *testing.T) {
	p := start(t, card+q1)
	data := []uint16{0x4100, 0}
	if code := p.run([]uint16{15, 0, 2, 1, 1, 192, 168, 10, 1, 1, 0}, data); code != 0x3001 || data[1] != 0xC101 {
		t.Errorf("got %v and %04x", code, data)
	}
	data = []uint16{0x0400, 0x6400, 0x0400, 0, 0}
	if code := p.run([]uint16{15, 0, 4, 3, 1, 192, 168, 10, 1, 5, 0}, data); code != 0x2005 || data[4] != 0 {
		t.Errorf("an answer without room gives %v and %04x", code, data)
	}
}

func TestScanPacket(t *testing.T) {
	p := start(t, card)
	const control = "0300 0000 0100 0100 0003"
	wantBytes(t, p.call(0x01000502, hex("0500 0100 0500 0100"+control+"0000"), 0), hex("0500 0104 0500 0100"+control+"0054"))
	p.await(1, journal.Filter{Kind: "answer", Op: "status", Text: "block 5, operation 3"})
	p.call(0x01000502, hex("0500 0100 0500 0100"+control), 0xC0000007)
	p.call(0x01000502, hex("4000 0100 0500 0100"+control+"0000"), 0xC0000009)
}

func TestRegistersOverTCP(t *testing.T) {
	p := start(t, card+q1)
	wantWords(t, p.get(3, 2, 0, 2, 49, 1, 192, 168, 10, 1), 1, 2, 0)
	p.do([]uint16{11, 12}, 1, 0, 2, 5, 1, 192, 168, 10, 1)
	wantWords(t, p.do([]uint16{13, 0, 0, 0}, 23, 0, 1, 7, 1, 192, 168, 10, 1, 3, 5), 13, 11, 12, 13)
	p.wantNode(modbusmodel.Registers, 5, 11, 12, 13)

	p.get(0, 16, 0, 0, 0, 1, 192, 168, 10, 1)
	if opened, closed := p.entries(journal.Filter{Kind: "connect"}), p.entries(journal.Filter{Kind: "disconnect"}); len(opened) != 1 || len(closed) != 1 {
		t.Errorf("got %v and %v", opened, closed)
	}
}

func TestControlIsChecked(t *testing.T) {
	p := start(t, card+"ethernet_slot = 3"+q1)
	to := func(op, length, offset uint16, extra ...uint16) []uint16 {
		return append([]uint16{op, 0, length, offset, 0x0301, 192, 168, 10, 1}, extra...)
	}
	for want, controls := range map[mstr.Code][][]uint16{
		0x2001: {to(0, 1, 1), to(5, 1, 1), to(6, 1, 1), to(9, 1, 1), to(14, 1, 1), to(24, 1, 1)},
		0x2003: {
			to(2, 0, 1), to(2, 126, 1), to(1, 124, 1), to(23, 122, 1, 1, 1), to(23, 100, 1, 100, 1), to(3, 39, 0), to(7, 39, 0),
			to(11, 11, 0), to(12, 38, 0), to(15, 131, 5, 5, 0), to(15, 11, 5, 0, 0), to(15, 130, 128, 254, 0),
		},
		0x2004: {to(2, 1, 0), to(23, 1, 1, 1, 0), to(3, 1, 38), to(15, 11, 2, 4, 0), to(15, 11, 11, 4, 0)},
		0x2005: {to(2, 3, 65535), to(3, 2, 37), to(7, 2, 37)},
		0x2008: {{2, 0, 1, 1, 0x0301, 192, 168, 10, 257}},
		0x200E: {to(23, 1, 1), to(2, 1, 1)[:8], {3, 0}, {}},
		0x3002: {to(2, 1, 10001)},
		0x5041: {{2, 0, 1, 1, 0x0301, 127, 0, 0, 1}},
		0x6007: {{2, 0, 1, 1, 0x0401, 192, 168, 10, 1}},
	} {
		for _, control := range controls {
			p.wantCode(want, 130, control...)
		}
	}
	check(t, p.channel.SetBus(p.ctx, false))
	p.wantCode(0x503E, 1, to(2, 1, 1)...)
}

func TestBlockMeetsMisbehavingPeers(t *testing.T) {
	servers := misbehaving(t)
	for name, code := range map[string]mstr.Code{
		"refuses": 0x503D, "closes": 0x6003, "resets": 0x5036, "wrong transaction": 0x4001, "wrong byte count": 0x4001, "wrong function": 0x4001,
	} {
		t.Run(name, func(t *testing.T) { start(t, card+peer(servers[name])).wantCode(code, 1, 2, 0, 1, 1, 1, 10, 0, 0, 9) })
	}
}

func TestWhatEndsAnActiveBlock(t *testing.T) {
	server := silent(t)
	for code, end := range map[mstr.Code]func(*plant, *mstr.Block){
		0x1001: func(_ *plant, b *mstr.Block) { b.Abort = true },
		0x2002: func(_ *plant, b *mstr.Block) { b.Control[3]++ },
		0x5035: func(p *plant, _ *mstr.Block) { p.get(0, 16, 0, 0, 0, 1, 10, 0, 0, 9) },
		0x503C: func(p *plant, _ *mstr.Block) { p.clock.Advance(time.Millisecond) },
		0x503E: func(p *plant, _ *mstr.Block) { p.initChannel() },
		0xF001: func(p *plant, _ *mstr.Block) { p.get(0, 10, 0, 0, 0, 0) },
	} {
		t.Run(code.String(), func(t *testing.T) {
			p := start(t, card+peer(server))
			b := p.begin(1, 2, 0, 1, 1, 1, 10, 0, 0, 9)
			p.await(1, journal.Filter{Face: "modbus", Kind: "request"})
			if p.clock.Advance(1999 * time.Millisecond); !p.scan(b).Active {
				t.Fatalf("got %+v", b)
			}
			end(p, b)
			p.wantEnd(b, code)
			p.await(1, journal.Filter{Face: "modbus", Kind: "disconnect"})
		})
	}
}

func TestFourPathsThroughMailbox(t *testing.T) {
	p := start(t, card+peer(silent(t))+q1)
	blocks := make([]mstr.Block, 5)
	scanAll := func() (active []bool) {
		for i := range blocks {
			check(t, p.channel.ScanMSTR(p.ctx, i+1, &blocks[i]))
			active = append(active, blocks[i].Active)
		}
		return active
	}
	for i := range blocks {
		blocks[i] = mstr.Block{Enable: true, Control: []uint16{2, 0, 1, 1, 1, 10, 0, 0, 9}, Data: []uint16{0}}
	}
	if got := scanAll(); !slices.Equal(got, []bool{true, true, true, true, false}) {
		t.Errorf("active: %v", got)
	}
	p.await(4, journal.Filter{Face: "modbus", Kind: "request"})
	p.await(1, journal.Filter{Result: "WAITING", Text: "block 5"})
	wantWords(t, p.get(1, 7, 0, 1, 1, 1, 192, 168, 10, 1), 0x54A8) // it needs no path
	blocks[1].Enable = false
	if got := scanAll(); !slices.Equal(got, []bool{true, false, true, true, true}) {
		t.Errorf("active: %v", got)
	}
}

// The addresses are those of the manual's table.
func TestEthernetStatistics(t *testing.T) {
	p := start(t, card+q1+`ip = "198.202.137.113"`)
	toNode := func(op, length, offset uint16) []uint16 {
		return []uint16{op, 0, length, offset, 1, 198, 202, 137, 113}
	}
	p.get(1, toNode(2, 1, 1)...)
	p.get(1, toNode(2, 1, 1)...)
	wantWords(t, p.get(8, 3, 0, 8, 0, 0), 0x0000, 0x5400, 0x1234, 0x90B7, 2, 0, 2, 0)
	wantWords(t, p.get(2, toNode(7, 2, 36)...), 0x8971, 0xC6CA)
	wantWords(t, p.get(38, toNode(7, 38, 0)...)[4:8], 4, 0, 3, 0)
	p.get(0, toNode(8, 0, 0)...)
	wantWords(t, p.get(1, toNode(7, 1, 4)...), 1)
	p.await(1, journal.Filter{Kind: "request", Data: "08 0015 0003"})
	p.await(1, journal.Filter{Kind: "answer", Data: "08 0015 0004"})

	p.get(0, 4, 0, 0, 0, 0)
	check(t, p.channel.SetBus(p.ctx, false))
	wantWords(t, p.get(3, 3, 0, 3, 3, 0), 0x10B7, 0, 0)
}

func TestConfigurationTable(t *testing.T) {
	p := start(t, card)
	wantWords(t, p.get(11, 11, 0, 12, 0, 0), 2, 127, 0, 0, 1, 0xFFFF, 0xFF00, 0, 0, 0, 0)
	table := []uint16{1, 198, 202, 137, 113, 0xFFFF, 0, 198, 202, 0, 1}
	p.do(slices.Clone(table), 12, 0, 12, 0, 0)
	wantWords(t, p.get(11, 11, 0, 37, 0, 0), table...)
	wantWords(t, p.get(2, 3, 0, 2, 36, 0), 0x0001, 0x7F00)
	p.get(0, 10, 0, 0, 0, 0)
	wantWords(t, p.get(2, 3, 0, 2, 36, 0), 0x8971, 0xC6CA)
	wantWords(t, p.get(1, 3, 0, 1, 16, 0), 1)

	for word, value := range map[int]uint16{0: 3, 2: 256, 5: 0xFF0F, 10: 256} {
		bad := slices.Clone(table)
		if bad[word] = value; p.run([]uint16{12, 0, 12, 0, 0}, bad) != 0x7005 {
			t.Errorf("%v is taken", bad)
		}
	}
	p.wantCode(0x2003, 9, 11, 0, 12, 0, 0)
	p.configure(configuration(map[int]int{40: 7, 44: 0xC0A80A10, 48: 0xFFFF0000, 52: 0xC0A80001}))
	wantWords(t, p.get(11, 11, 0, 12, 0, 0), 2, 192, 168, 10, 16, 0xFFFF, 0, 192, 168, 0, 1)
	check(t, p.channel.SetLock(p.ctx, true))
	p.wantCode(0x7002, 11, 12, 0, 12, 0, 0)

	fresh := start(t, "[[device]]\nip = \"none\"\n[[device.channel]]\nstack = \"modbus\"")
	fresh.wantCode(0x7001, 11, 11, 0, 12, 0, 0)
	fresh.wantNoServer()
}

func TestAnyCodeCanBeInjected(t *testing.T) {
	p := start(t, card+q1)
	for text, code := range map[string]mstr.Code{"0x5055": 0x5055, "714B": 0x714B, "2006": 0x2006, "6": 0x3006, "mail_login": 0x510D, "F002": 0xF002} {
		p.arm(fault.Rule{Error: text, Match: fault.Match{Face: "mstr", Op: "write", Station: new(9)}})
		p.wantCode(code, 1, 1, 0, 1, 1, 9, 192, 168, 10, 1)
	}
	p.wantNode(modbusmodel.Registers, 1, 7)
	p.arm(fault.Rule{Effect: "truncate"})
	p.wantCode(0x4001, 4, 3, 0, 4, 0, 0)

	p.arm(fault.Rule{Effect: "late", For: time.Second})
	b := p.begin(1, 3, 0, 1, 1, 0)
	if p.clock.Advance(time.Second - 1); !p.scan(b).Active {
		t.Errorf("got %+v", b)
	}
	p.clock.Advance(1)
	p.wantEnd(b, 0)
	wantWords(t, b.Data, 0x5400)
}
