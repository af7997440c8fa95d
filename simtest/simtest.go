// Package simtest puts a simulated device into a Go test, in one call:
//
//	func TestDriver(t *testing.T) {
//		t.Parallel()
//		gateway := simtest.Start(t, `
//			[[plc]]
//			db = { 1 = 64 }`)
//		gateway.Fault(fault.Rule{Count: 1, Error: "CON_TO"})
//
//		value, err := mydriver.ReadWord(gateway.NetlinkAddr(), 2, "DB1.DBW0")
//		...
//	}
//
// Each device has free ports of its own and ends with its test. If the test fails,
// the end of the journal and the checker's findings are logged.
//
// A bench has no control API, and does not run the scenario's steps: the test takes
// their place. Outside a test, use package sim.
package simtest

import (
	"context"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

const (
	entriesShown = 100
	// drainTime bounds the wait for a client that the test has left open.
	drainTime = 100 * time.Millisecond
)

// Bench is a running scenario. Its own methods fail the test on an error, so they
// belong on the test's goroutine.
type Bench struct {
	// Device is the scenario's first.
	*sim.Device
	Simulator *sim.Simulator

	tb      testing.TB
	options sim.Options
	strict  bool
}

// Option changes how a bench starts.
type Option func(*Bench)

// ManualClock lets time move only by [Bench.Advance].
func ManualClock() Option { return func(b *Bench) { b.options.Clock = clock.NewManual() } }

// SharedMemory puts the dual-port memory into a file, for a driver that maps it.
func SharedMemory() Option { return func(b *Bench) { b.options.ShmDir = b.tb.TempDir() } }

// State keeps flash and EEPROM in a folder, for a later bench to find.
func State(dir string) Option { return func(b *Bench) { b.options.StateDir = dir } }

// Strict fails the test if the checker has found an error by its end.
func Strict() Option { return func(b *Bench) { b.strict = true } }

// Start runs a scenario, given as the text of its file or as a struct.
func Start[S string | *scenario.Scenario](tb testing.TB, description S, options ...Option) *Bench {
	tb.Helper()
	b := &Bench{tb: tb}
	for _, option := range options {
		option(b)
	}
	parsed, isStruct := any(description).(*scenario.Scenario)
	var err error
	if !isStruct {
		parsed, err = scenario.Parse("scenario", []byte(any(description).(string)))
		b.must(err)
	}
	b.Simulator, err = sim.Start(parsed, b.options)
	b.must(err)
	b.Device = b.Simulator.Devices()[0]
	tb.Cleanup(b.end)
	return b
}

func (b *Bench) must(err error) {
	b.tb.Helper()
	if err != nil {
		b.tb.Fatal(err)
	}
}

func (b *Bench) end() {
	b.tb.Helper()
	if b.strict || b.tb.Failed() {
		b.report()
	}
	if err := b.Simulator.Close(); err != nil {
		b.tb.Error(err)
	}
}

func (b *Bench) report() {
	b.tb.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), drainTime)
	defer cancel()
	b.Simulator.Drain(ctx)
	for _, violation := range b.Simulator.Finish().Violations {
		if b.strict && violation.Severity == checker.Error {
			b.tb.Error(violation)
		} else {
			b.tb.Log(violation)
		}
	}
	if !b.tb.Failed() {
		return
	}
	text, j := "the end of the journal:", b.Simulator.Journal()
	for entry := range j.Since(j.Last() - min(j.Last(), entriesShown)) {
		text += "\n" + entry.Time.Format("15:04:05.000000 ") + entry.String()
	}
	b.tb.Log(text)
}

// Do carries an action out, and waits for a device that it restarts.
func (b *Bench) Do(action scenario.Action) {
	b.tb.Helper()
	b.must(b.Simulator.Do(action))
	if action.Restarts() {
		b.must(b.Simulator.AwaitStarted(b.tb.Context(), action.Device))
	}
}

// Advance moves the clock of a bench that was started with [ManualClock].
func (b *Bench) Advance(by time.Duration) {
	b.tb.Helper()
	b.must(b.Simulator.Do(scenario.Action{Do: "clock.advance", By: by}))
}

// Fault arms a rule, and returns the function that removes it.
func (b *Bench) Fault(rule fault.Rule) (remove func()) {
	b.tb.Helper()
	name, err := b.Simulator.AddFault(rule)
	b.must(err)
	return func() { b.tb.Helper(); b.must(b.Simulator.RemoveFault(name)) }
}

// Dial returns a Netlink client that is closed with the test.
func (b *Bench) Dial() *host.MPI {
	b.tb.Helper()
	plc, err := host.Dial(b.tb.Context(), b.NetlinkAddr())
	b.must(err)
	b.tb.Cleanup(func() { _ = plc.Close() })
	return plc
}

// Card attaches to the dual-port memory as its one host, until the test ends.
func (b *Bench) Card() *host.Card {
	b.tb.Helper()
	card, err := b.Host()
	b.must(err)
	b.tb.Cleanup(func() { _ = card.Close() })
	return card
}
