package sim_test

import (
	"bytes"
	"context"
	"io"
	"net"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// sisPlant is a simulator on a manual clock.
type sisPlant struct {
	*sim.Simulator
	t     *testing.T
	ctx   context.Context
	clock *clock.Manual
}

func startSISPlant(t *testing.T, text string) *sisPlant {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	t.Cleanup(cancel)
	p := &sisPlant{t: t, ctx: ctx, clock: clock.NewManual()}
	description, err := scenario.Parse("plant.toml", []byte(text))
	p.check(err)
	p.Simulator, err = sim.Start(description, sim.Options{Clock: p.clock})
	p.check(err)
	t.Cleanup(func() { p.check(p.Close()) })
	return p
}

func (p *sisPlant) check(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

// once arms a rule on the seam that fires one time.
func (p *sisPlant) once(rule fault.Rule) (name string) {
	p.t.Helper()
	rule.On, rule.Count = "sis", 1
	name, err := p.AddFault(rule)
	p.check(err)
	return name
}

func (p *sisPlant) await(filter journal.Filter, count int) []journal.Entry {
	p.t.Helper()
	entries, err := p.Journal().Await(p.ctx, filter, 0, count)
	p.check(err)
	return entries
}

func (p *sisPlant) wantParameter(drive int, idn string, want any) {
	p.t.Helper()
	if got, err := p.Drives()[drive].Model.Get(idn); got != want {
		p.t.Errorf("%s is %v, %v; want %v", idn, got, err, want)
	}
}

func (p *sisPlant) channel(number int) *host.Channel {
	p.t.Helper()
	card, err := p.Devices()[0].Host()
	p.check(err)
	p.t.Cleanup(func() { _ = card.Close() })
	channel, err := card.Channel(p.ctx, number)
	p.check(err)
	return channel
}

type sisWire interface {
	io.ReadWriteCloser
	SetDeadline(time.Time) error
}

// sisMaster is a master outside.
type sisMaster struct {
	plant *sisPlant
	wire  sisWire
}

func (p *sisPlant) master(wire sisWire, err error) *sisMaster {
	p.t.Helper()
	p.check(err)
	p.t.Cleanup(func() { _ = wire.Close() })
	p.check(wire.SetDeadline(time.Now().Add(testkit.Patience)))
	return &sisMaster{plant: p, wire: wire}
}

func (p *sisPlant) dial(drive int) *sisMaster {
	return p.master(net.Dial("tcp", p.Drives()[drive].TCP))
}

// exchange sends bytes, and wants these as the next that come. Either may be empty.
func (m *sisMaster) exchange(send, want string) {
	p := m.plant
	p.t.Helper()
	_, err := m.wire.Write(testkit.Hex(send))
	p.check(err)
	got := make([]byte, len(testkit.Hex(want)))
	if _, err := io.ReadFull(m.wire, got); err != nil || !bytes.Equal(got, testkit.Hex(want)) {
		p.t.Fatalf("after %s\n got % X, %v\nwant %s", send, got, err, want)
	}
}
