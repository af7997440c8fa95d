package sim_test

import (
	"fmt"
	"net"
	"os"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/netx-sim/netx-sim/internal/sistest"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
)

func (p *sisPlant) terminal() *sisMaster {
	p.t.Helper()
	if runtime.GOOS != "linux" {
		p.t.Skip("only Linux has the pseudo-terminal")
	}
	return p.master(os.OpenFile(p.Drives()[0].PTY, os.O_RDWR|syscall.O_NOCTTY, 0))
}

func TestSISConversationOutside(t *testing.T) {
	for name, connect := range map[string]func(*sisPlant) *sisMaster{
		"tcp": func(p *sisPlant) *sisMaster { return p.dial(0) }, "terminal": (*sisPlant).terminal,
	} {
		t.Run(name, func(t *testing.T) {
			p := startSISPlant(t, sistest.Scenario)
			m := connect(p)
			for _, e := range sistest.Conversation() {
				m.exchange(e.Command, e.Reaction)
			}
			p.wantParameter(0, "S-0-0044", int64(0x42))
		})
	}
}

func TestSISBadTelegramsDisturbNothing(t *testing.T) {
	p := startSISPlant(t, "[[drive]]")
	m := p.dial(0)
	for _, c := range [][2]string{
		{"02 00 03 03 00 03 00 01 01 07 01", "02 E8 03 03 10 03 01 00 F4 01 07"}, // a real master's, without its checksum
		{"02 24 07 08 00 1F 00 01 3C 01 00 2C 00 42 00", "02 99 03 03 10 1F 01 00 F2 3C 01"},
		{"02 7F 00 00 00 7E 00 01", "02 7D 01 01 10 7E 01 00 F0"},
		{"FF 00 02 13 37", ""},
		{"02 E3 00 00 00 12 00 09", ""}, // nobody's address
		{"02 EE 00 00 00 12 00 FE", ""}, // a broadcast
		{"02 6C 00 00 00 12 00 80", "02 54 02 02 10 12 80 00 00 04"},
	} {
		m.exchange(c[0], c[1])
		m.exchange(sistest.ReadCommand, sistest.ReadReaction)
	}
}

func TestSISCutTelegramIsGivenUpAfterTheGap(t *testing.T) {
	p := startSISPlant(t, "[[drive]]")
	m := p.dial(0)
	// The first reaction shows that all of it has been read.
	m.exchange(sistest.PhaseCommand+"02 00 F0 F0 00 1F 00 01"+sistest.ReadCommand, sistest.PhaseReaction)
	seen := p.Journal().Last()
	if p.clock.Advance(20*time.Millisecond - 1); p.Journal().Last() != seen {
		t.Errorf("too early: %+v", p.Journal().Entries(seen))
	}
	p.clock.Advance(1)
	m.exchange("", sistest.ReadReaction)
}

func TestSISMasterThatHasStoppedSendingGetsItsReactions(t *testing.T) {
	p := startSISPlant(t, "[[drive]]")
	m := p.dial(0)
	m.exchange("02 00 F0 F0"+sistest.ReadCommand, "")
	p.check(m.wire.(*net.TCPConn).CloseWrite())
	var rest [64]byte
	if n, _ := m.wire.Read(rest[:]); !slices.Equal(rest[:n], testkit.Hex(sistest.ReadReaction)) {
		t.Errorf("got % X", rest[:n])
	}
}

func TestSISLines(t *testing.T) {
	p := startSISPlant(t, "[[drive]]\n[[drive]]\naddress = 2\nphase = 2\n[[drive]]\nline = 'other'\nphase = 2")
	if d := p.Drives(); d[0].TCP != d[1].TCP || d[0].TCP == d[2].TCP || d[1].Address != 2 || d[2].Line != "other" {
		t.Fatalf("got %+v", d)
	}
	p.dial(0).exchange(sistest.PhaseCommand+"02 EA 00 00 00 12 00 02", sistest.PhaseReaction+"02 D4 02 02 10 12 02 00 00 02")
	p.dial(2).exchange(sistest.PhaseCommand, "02 D5 02 02 10 12 01 00 00 02")
}

func TestSISLineOutlivesTheScenario(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	p := startSISPlant(t, "[[drive]]")
	m, before := p.terminal(), p.Drives()[0]
	m.exchange(sistest.WriteCommand, sistest.WriteReaction)
	p.check(p.Load(p.Scenario()))
	if after := p.Drives()[0]; after.TCP != before.TCP || after.PTY != before.PTY {
		t.Errorf("%+v became %+v", before, after)
	}
	m.exchange(sistest.ReadCommand, sistest.ReadReaction)
	p.dial(0).exchange(sistest.ReadCommand, sistest.ReadReaction)
	p.check(p.Close())
	if _, err := m.wire.Read(make([]byte, 1)); err == nil || os.IsTimeout(err) {
		t.Errorf("the terminal is still there: %v", err)
	}
}

func TestSISFaultsOnTheLine(t *testing.T) {
	const write, phase = sistest.WriteReaction, sistest.PhaseReaction
	for _, c := range []struct {
		rule      fault.Rule
		reactions string
		value     int64
	}{
		{fault.Rule{Error: "protected"}, "02 11 05 05 10 1F 01 00 01 3C 01 05 70" + phase, 2},
		{fault.Rule{Error: "0x8001"}, "02 04 05 05 10 1F 01 00 02 3C 01 01 80" + phase, 2},
		{fault.Rule{Error: "0xF2"}, "02 99 03 03 10 1F 01 00 F2 3C 01" + phase, 2},
		{fault.Rule{Error: "AXIS_TURNING", Match: fault.Match{Op: "status"}}, write + "02 F6 04 04 10 12 01 00 02 04 07 D0", 0x42},
		{fault.Rule{Drop: true, Match: fault.Match{Station: new(1), Face: "line"}}, phase, 0x42},
		{fault.Rule{Drop: true, Match: fault.Match{Station: new(2)}}, write + phase, 0x42},
		{fault.Rule{Drop: true, Match: fault.Match{Face: "mailbox"}}, write + phase, 0x42},
		{fault.Rule{Effect: "ignore"}, phase, 2},
		{fault.Rule{Effect: "double"}, write + write + phase, 0x42},
		{fault.Rule{Effect: "reorder"}, phase + write, 0x42},
		{fault.Rule{Effect: "truncate", Bytes: 3}, "02 8B 03" + phase, 0x42},
		{fault.Rule{Effect: "corrupt", Offset: new(1), Mask: 0xFF}, "02 74 03 03 10 1F 01 00 00 3C 01" + phase, 0x42},
	} {
		p := startSISPlant(t, "[[drive]]")
		p.once(c.rule)
		p.dial(0).exchange(sistest.WriteCommand+sistest.PhaseCommand, c.reactions)
		p.wantParameter(0, "S-0-0044", c.value)
	}
}

func TestSISDelayHoldsOneMasterOnly(t *testing.T) {
	for name, release := range map[string]func(p *sisPlant, rule string){
		"time":    func(p *sisPlant, _ string) { p.clock.Advance(time.Second) },
		"removal": func(p *sisPlant, rule string) { p.check(p.RemoveFault(rule)) },
	} {
		t.Run(name, func(t *testing.T) {
			p := startSISPlant(t, "[[drive]]")
			rule, m := p.once(fault.Rule{Delay: time.Second, Match: fault.Match{Op: "write"}}), p.dial(0)
			m.exchange(sistest.PhaseCommand+sistest.WriteCommand+sistest.PhaseCommand, sistest.PhaseReaction)
			p.dial(0).exchange(sistest.ReadCommand, sistest.ReadReaction)
			release(p, rule)
			m.exchange("", sistest.WriteReaction+sistest.PhaseReaction)
		})
	}
}

func TestSISClosesWhileATelegramIsHeld(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	p := startSISPlant(t, "[[drive]]")
	p.once(fault.Rule{Delay: time.Hour})
	p.terminal().exchange(sistest.WriteCommand, "")
	p.await(journal.Filter{Kind: "fault"}, 1)
	p.check(p.Close())
	p.wantParameter(0, "S-0-0044", int64(2))
}

func TestSISJournal(t *testing.T) {
	p := startSISPlant(t, "[[drive]]")
	m := p.dial(0)
	m.exchange("FF"+sistest.WriteCommand, sistest.WriteReaction)
	p.check(m.wire.Close())
	var got []string
	for _, e := range p.await(journal.Filter{Face: "sis", Device: "sis:line1"}, 5) {
		got = append(got, fmt.Sprint(e.Kind, " ", e.Client, " ", e.Op, e.Address, e.Result, e.Text))
	}
	want := []string{"connect 1 ", "note 1 1 bytes are no telegram: ff", "request 1 writeS-0-0044", "answer 1 writeOK", "disconnect 1 "}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
