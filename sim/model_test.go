package sim_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/simtest"
)

// reference is what a cifX with one PLC must hold, and the host that drives the real one.
type reference struct {
	memory        [1024]byte
	files         map[string][]byte
	busOn, locked bool

	*simtest.Bench
	t       *testing.T
	ctx     context.Context
	dice    *rand.Rand
	card    *host.Card
	channel *host.Channel
}

func TestRandomHostsAgreeWithAReference(t *testing.T) {
	for seed := range uint64(20) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r := &reference{Bench: simtest.Start(t, cifX+onePLC, simtest.ManualClock()), t: t, ctx: patiently(t), files: map[string][]byte{}}
			r.dice, r.card = rand.New(rand.NewPCG(seed, 0)), r.Card()
			var err error
			r.channel, err = r.card.Channel(r.ctx, 0)
			check(t, err)
			moves := []func(){r.access, r.access, r.access, r.switchBus, r.switchLock, r.storeFile, r.deleteFile, r.burst, r.restart}
			for range 200 {
				moves[r.dice.IntN(len(moves))]()
				r.compare()
			}
			for _, v := range r.Simulator.Checker().Violations() {
				t.Error(v)
			}
		})
	}
}

func (r *reference) someBytes(most int) []byte {
	data := make([]byte, 1+r.dice.IntN(most))
	for i := range data {
		data[i] = byte(r.dice.Uint32())
	}
	return data
}

func (r *reference) access() {
	data, at, want := r.someBytes(200), plcmodel.Location{Area: plcmodel.DB, DB: 1, Offset: r.dice.IntN(1100)}, uint8(0)
	switch {
	case !r.busOn:
		want = 0x12
	case at.Offset >= len(r.memory):
		want = 0x85
	case at.Offset+len(data) > len(r.memory):
		want = 0x87
	default:
		copy(r.memory[at.Offset:], data)
	}
	for _, err := range []error{r.channel.MPI().Write(r.ctx, 2, at, data), r.channel.MPI().Read(r.ctx, 2, at, data)} {
		if refusal, _ := errors.AsType[*host.MPIError](err); (err == nil) != (want == 0) || refusal != nil && refusal.Code != want {
			r.t.Fatalf("%d bytes at %s: want 0x%02X, got %v", len(data), at, want, err)
		}
	}
	if want == 0 && !bytes.HasPrefix(r.memory[at.Offset:], data) {
		r.t.Fatalf("%s reads back as % x", at, data)
	}
}

func (r *reference) switchBus() {
	r.busOn = r.dice.IntN(4) > 0
	check(r.t, r.channel.SetBus(r.ctx, r.busOn))
}

func (r *reference) switchLock() {
	r.locked = r.dice.IntN(3) == 0
	check(r.t, r.channel.SetLock(r.ctx, r.locked))
}

func (r *reference) someName() string { return fmt.Sprint("F", r.dice.IntN(4)) }

// storeFile sometimes makes the flash fail in mid-download.
func (r *reference) storeFile() {
	name, content := r.someName(), r.someBytes(500)
	fails := r.dice.IntN(3) == 0
	if fails {
		defer r.Fault(fault.Rule{On: "flash", After: r.dice.IntN(len(content)/76 + 1), Effect: "write_error"})()
	} else {
		r.files[name] = content
	}
	if err := r.card.System().Download(r.ctx, 0, name, content, nil); (err != nil) != fails {
		r.t.Fatalf("storing %s: %v", name, err)
	}
}

func (r *reference) deleteFile() {
	name, want := r.someName(), error(nil)
	switch {
	case r.locked:
		want = packet.ConfigLocked
	case r.files[name] == nil:
		want = packet.FileNotFound
	default:
		delete(r.files, name)
	}
	if err := r.card.System().Delete(r.ctx, 0, name); !errors.Is(err, want) {
		r.t.Fatalf("deleting %s: want %v, got %v", name, want, err)
	}
}

// burst sends many requests before it fetches any. Each gets exactly one answer, but for the one that a fault loses.
func (r *reference) burst() {
	mailbox, open := r.channel.Mailbox(), map[uint32]bool{}
	count := 2 + r.dice.IntN(29)
	lost := r.dice.IntN(count)
	defer r.Fault(fault.Rule{On: "mailbox", After: lost, Count: 1, Effect: "ignore"})()
	for id := range uint32(count) {
		header := []packet.Header{{Cmd: packet.ReadLicense}, {Dest: 1, Cmd: packet.GetWatchdogTime}, {Dest: 0x20, Cmd: 0x7770}, {Dest: 4}}[r.dice.IntN(4)]
		header.ID, open[id] = id, true
		check(r.t, mailbox.Put(r.ctx, packet.Packet{Header: header}))
	}
	for delete(open, uint32(lost)); len(open) > 0; {
		answer, err := mailbox.Get(r.ctx)
		if check(r.t, err); !open[answer.ID] {
			r.t.Fatalf("%+v answers nothing that is open", answer.Header)
		}
		delete(open, answer.ID)
	}
}

func (r *reference) restart() {
	switch r.dice.IntN(3) {
	case 0:
		r.Do(scenario.Action{Do: "power.cycle"})
	case 1:
		_, err := r.card.System().Call(r.ctx, packet.SystemReset, make([]byte, 8))
		check(r.t, err)
	default:
		if check(r.t, r.channel.Command(r.ctx, dpm.CommandInit, dpm.EnableInit, true)); r.locked {
			return
		}
	}
	r.Advance(100 * time.Millisecond)
	r.busOn, r.locked = false, false
}

func (r *reference) compare() {
	var memory [1024]byte
	check(r.t, r.PLC(2).Read(db1, memory[:]))
	flags := r.channel.Status().Flags
	accepted, waiting := r.channel.Mailbox().Counts()
	if memory != r.memory || flags&dpm.BusOn != 0 != r.busOn || flags&dpm.ConfigLocked != 0 != r.locked || accepted != 32 || waiting != 0 {
		r.t.Fatalf("the memory differs, or flags 0x%X, or the counters %d and %d", flags, accepted, waiting)
	}
	listed, err := r.card.System().List(r.ctx, 0)
	if check(r.t, err); len(listed) != len(r.files) {
		r.t.Fatalf("the files are %v", listed)
	}
	for name, want := range r.files {
		if got, _ := r.Files().Read(0, name); !bytes.Equal(got, want) {
			r.t.Fatalf("%s differs", name)
		}
	}
}
