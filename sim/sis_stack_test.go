package sim_test

import (
	"bytes"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/sistest"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/sis"
)

const sisCard = "[[device.channel]]\nstack = 'sis'\n" + sistest.Scenario

func (p *sisPlant) wantError(want, got error) {
	p.t.Helper()
	if !errors.Is(got, want) {
		p.t.Errorf("got %v, want %v", got, want)
	}
}

// begin returns once the command is on the line, and waits there.
func (p *sisPlant) begin(channel *host.Channel, command string) <-chan error {
	p.t.Helper()
	result := make(chan error, 1)
	go func() {
		_, err := channel.Call(p.ctx, packet.SISTelegram, testkit.Hex(command))
		result <- err
	}()
	p.await(journal.Filter{Face: "sis", Kind: "request", Data: command}, 1)
	p.Devices()[0].LEDs() // waits for the core, so the stack has set its timer
	return result
}

// endsAfter steps to just before the time, and onto it.
func (p *sisPlant) endsAfter(d time.Duration, result <-chan error) error {
	p.t.Helper()
	seen := p.Journal().Last()
	if p.clock.Advance(d - 1); p.Journal().Last() != seen {
		p.t.Errorf("too early: %+v", p.Journal().Entries(seen))
	}
	p.clock.Advance(1)
	return <-result
}

func TestSISConversationThroughTheMailbox(t *testing.T) {
	p := startSISPlant(t, "[[plc]]\n[[device.channel]]\n"+sisCard)
	channel := p.channel(1)
	for _, e := range sistest.Conversation() {
		if got, err := channel.Call(p.ctx, packet.SISTelegram, testkit.Hex(e.Command)); !bytes.Equal(got, testkit.Hex(e.Reaction)) {
			t.Errorf("%s: got % X, %v", e.Name, got, err)
		}
	}
	p.dial(0).exchange(sistest.ReadCommand, "02 54 05 05 10 10 01 00 00 3C 01 42 00")
	for _, face := range []string{"mailbox", "sis"} {
		if e := p.await(journal.Filter{Device: "gw1", Face: face, Result: "NO_IDN"}, 1)[0]; e.Client != 2 || *e.Station != 1 {
			t.Errorf("got %+v", e)
		}
	}
}

func TestSISClient(t *testing.T) {
	p := startSISPlant(t, sisCard+"[[drive.parameter]]\nidn = 'P-0-0001'\ntype = 'text'\nmax_length = 65532")
	client := p.channel(0).SIS()
	behind := client.Via(1)
	for _, size := range []int{0, 230, 231, 232, 233, 464, 468, 65532} {
		text := strings.Repeat("abcdefg", size/7+1)[:size]
		p.check(behind.Set(p.ctx, 5, 0x8001, text))
		p.wantParameter(1, "P-0-0001", text)
		if got, err := behind.Get(p.ctx, 5, 0x8001); got != text {
			t.Errorf("%d characters did not come back: %v", size, err)
		}
	}
	if got, err := client.Get(p.ctx, 1, 0x8FA6); !reflect.DeepEqual(got, []any{int64(100000), int64(0)}) {
		t.Errorf("got %v, %v", got, err)
	}
	p.wantError(sis.ReadOnly, client.Set(p.ctx, 1, 40, 1))
	p.wantError(sis.NoPhase, client.SwitchPhase(p.ctx, 1, 3))
	_, err := client.Phase(p.ctx, 1)
	p.wantError(sis.NoPhase, err)

	p.check(client.Set(p.ctx, 1, 420, 3))
	status, err := client.DataStatus(p.ctx, 1, 420)
	p.check(err)
	if phase, err := client.Phase(p.ctx, 1); phase != 2 || status != sis.CommandDone {
		t.Errorf("phase %d, status %d, %v", phase, status, err)
	}
	p.check(client.Write(p.ctx, sis.AllLevels, 44, []byte{9, 0}))
	p.wantParameter(1, "S-0-0044", int64(9))
}

func TestSISClientRecoversFromABrokenTransfer(t *testing.T) {
	p := startSISPlant(t, sisCard+"parameters.P-0-0001 = '"+strings.Repeat("x", 600)+"'")
	client := p.channel(0).SIS().Via(1)
	for _, c := range []struct {
		rule fault.Rule
		want error
	}{{fault.Rule{Effect: "corrupt"}, packet.SISBadReaction}, {fault.Rule{After: 1, Error: "CHANNEL_CLOSED"}, sis.ChannelClosed}} {
		p.once(c.rule)
		_, err := client.Read(p.ctx, 5, 0x8001, sis.ElementValue)
		p.wantError(c.want, err)
		if data, err := client.Read(p.ctx, 5, 0x8001, sis.ElementValue); len(data) != 604 {
			t.Errorf("got %d bytes, %v", len(data), err)
		}
	}
}

func TestSISStackRefuses(t *testing.T) {
	p := startSISPlant(t, sisCard)
	channel := p.channel(0)
	for command, want := range map[string]packet.Status{
		"": packet.SISBadCommand, "02 00 00 00 00 12 00 01": packet.SISBadCommand, sistest.PhaseReaction: packet.SISBadCommand,
		"02 E3 00 00 00 12 00 09": packet.SISTimeout,
	} {
		_, err := channel.Call(p.ctx, packet.SISTelegram, testkit.Hex(command))
		p.wantError(want, err)
	}
	_, err := channel.Call(p.ctx, packet.MPIMessage, nil)
	p.wantError(packet.UnknownCommand, err)
}

func TestSISStackRepeatsWhileTheDriveIsBusy(t *testing.T) {
	p := startSISPlant(t, sisCard)
	client := p.channel(0).SIS()
	for count, want := range map[int]error{2: nil, 3: sis.Busy} {
		_, err := p.AddFault(fault.Rule{On: "sis", Error: "BUSY", Count: count, Match: fault.Match{Face: "mailbox"}})
		p.check(err)
		p.wantError(want, client.Write(p.ctx, 1, 44, []byte{1, 0}))
	}
}

func TestSISSlaveStateFollowsTheReactions(t *testing.T) {
	p := startSISPlant(t, sisCard)
	channel := p.channel(0)
	wantSlaves := func(active, faulted uint32) {
		t.Helper()
		p.Devices()[0].LEDs() // waits for the core, so the status is written
		if got := channel.Status().Master; got.Configured != 1 || got.Active != active || got.Faulted != faulted || channel.Communicating() != (active > 0) {
			t.Errorf("got %+v", got)
		}
	}
	wantSlaves(1, 0)
	p.once(fault.Rule{Drop: true})
	p.wantError(packet.SISTimeout, p.endsAfter(500*time.Millisecond, p.begin(channel, sistest.WriteCommand)))
	wantSlaves(0, 1)
	p.check(p.Drives()[0].Model.Set("S-0-0011", 1))
	_, err := channel.SIS().Phase(p.ctx, 1)
	p.check(err)
	wantSlaves(1, 1)
	p.check(channel.SIS().Set(p.ctx, 1, 99, 3))
	wantSlaves(1, 0)
}

func TestSISBusOffEndsWhatWaits(t *testing.T) {
	p := startSISPlant(t, sisCard)
	channel := p.channel(0)
	p.once(fault.Rule{Effect: "ignore"})
	result := p.begin(channel, sistest.WriteCommand)
	p.check(channel.SetBus(p.ctx, false))
	p.wantError(packet.SISBusOff, <-result)
	p.wantError(packet.SISBusOff, channel.SIS().Write(p.ctx, 1, 44, []byte{1, 0}))
	p.check(channel.SetBus(p.ctx, true))
	p.check(channel.SIS().Write(p.ctx, 1, 44, []byte{1, 0}))
}

func TestSISRealisticTiming(t *testing.T) {
	p := startSISPlant(t, "[[device]]\ntiming = 'realistic'\n[[device.channel]]\nstack = 'sis'\nsis.timeout = '1s'\n[[drive]]\nbaud = 19200")
	p.clock.Advance(time.Minute) // the boot
	channel := p.channel(0)
	// 8 and 10 characters of 11 bits
	p.check(p.endsAfter(10312500*time.Nanosecond, p.begin(channel, sistest.PhaseCommand)))
	const nobody = "02 E3 00 00 00 12 00 09"
	p.wantError(packet.SISTimeout, p.endsAfter(time.Second+9166666*time.Nanosecond, p.begin(channel, nobody)))
}

func TestSISConfigFile(t *testing.T) {
	p := startSISPlant(t, sisCard)
	card, err := p.Devices()[0].Host()
	p.check(err)
	defer func() { _ = card.Close() }()
	if err := card.System().Download(p.ctx, 0, rcx.ConfigFile, []byte("[sis]\nrepeats = -1"), nil); err == nil {
		t.Error("a bad file was taken")
	}
	p.check(card.System().Download(p.ctx, 0, rcx.ConfigFile, []byte("[sis]\nrepeats = 0"), nil))
	channel, err := card.Channel(p.ctx, 0)
	p.check(err)
	_, err = channel.Call(p.ctx, packet.ChannelInit, nil)
	p.check(err)
	p.await(journal.Filter{Face: "sis", Kind: "disconnect"}, 1)
	p.Devices()[0].LEDs() // waits for the core, so the restart is set
	p.clock.Advance(time.Second)
	p.once(fault.Rule{Error: "BUSY"})
	p.wantError(sis.Busy, channel.SIS().Write(p.ctx, 1, 44, []byte{1, 0}))
}
