//go:build linux

package bench

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"runtime"
	"runtime/debug"
	"testing"
	"time"

	"go.uber.org/zap"
	"golang.org/x/sys/unix"

	"github.com/netx-sim/netx-sim/internal/control"
	"github.com/netx-sim/netx-sim/internal/daemon"
	"github.com/netx-sim/netx-sim/internal/runner"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/simtest"
)

// A workload prepares a job of size n, and returns the part whose cost counts.
type workload func(b *testing.B, n int) (job func())

// BenchmarkScaling reports what ten times the size costs: 10 is linear, 100 quadratic.
func BenchmarkScaling(b *testing.B) {
	for _, c := range []struct {
		name  string
		usual int
		work  workload
	}{
		{"values", 3000, starting("[[plc]]\ndb = { 1 = 65536 }\n[plc.values]\n", func(i int) string { return fmt.Sprintf("'DB1.DBW%d' = 7", 2*i) })},
		{"blocks", 3000, starting("[[plc]]\n[plc.db]\n", func(i int) string { return fmt.Sprint(i+1, " = 256") })},
		{"plcs", 100, starting("", deviceWithPLC)},
		{"motions", 400, starting("[[plc]]\ndb = { 1 = 65536 }\n", func(i int) string {
			return fmt.Sprintf("[[plc.motion]]\naddress = 'DB1.DBW%d'\nkind = 'counter'", 2*i)
		})},
		{"faults", 1000, starting(onePLC, func(i int) string { return fmt.Sprintf("[[fault]]\nmatch = { db = %d }\nerror = 'CON_TO'", i+1) })},
		{"faults-added-and-removed", 1000, addingAndRemovingFaults},
		{"events", 1000, starting(onePLC, func(i int) string {
			return fmt.Sprintf("[[event]]\nat = '%dms'\ndo = 'plc.set'\nvalues = { MW0 = %d }", i*7919%1000, i)
		})},
		{"steps", 500, running(func(int) string { return readStep })},
		{"steps-expecting-entries", 500, running(func(i int) string {
			return fmt.Sprintf("%s\nexpect.journal = [{ kind = 'answer', op = 'read', count = %d }]", readStep, i+1)
		})},
		{"steps-with-different-filters", 100, running(func(i int) string {
			return fmt.Sprintf("%s\nexpect.journal = [{ kind = 'request', address = 'MB%d', count = 0 }]", readStep, i)
		})},
		{"steps-expecting-writes", 500, running(func(i int) string {
			return fmt.Sprintf("[[step]]\ndo = 'mpi.write'\nvalues = { MW0 = %d }\nexpect.written = { MW0 = %[1]d }", i)
		})},
		{"files", 100, transferring(func(n int) (int, int) { return n, 1000 })},
		{"file-size", 256 << 10, transferring(func(n int) (int, int) { return 1, n })},
		{"journal-list", 3000, querying("kind=note")},
		{"journal-search", 3000, querying("text=nowhere&last=10")},
	} {
		b.Run(c.name, func(b *testing.B) {
			small, large := &contender{}, &contender{}
			for b.Loop() {
				small.times = append(small.times, cost(c.work(b, c.usual)))
				large.times = append(large.times, cost(c.work(b, 10*c.usual)))
			}
			b.ReportMetric(large.median()/small.median(), "x-for-10x")
			b.ReportMetric(large.median(), "ns/op")
		})
	}
}

// cost is in processor time, which other programs disturb less than the wall clock. The
// collector rests meanwhile, or only the large job would be big enough to wake it.
func cost(job func()) time.Duration {
	used := func() time.Duration {
		var now unix.Timespec
		succeed(unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &now))
		return time.Duration(now.Nano())
	}
	runtime.GC()
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(1 << 30))
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	before := used()
	job()
	return used() - before
}

func succeed(err error) { must(0, err) }

const (
	onePLC   = "[[plc]]\ndb = { 1 = 256 }\n"
	readStep = "[[step]]\ndo = 'mpi.read'\naddress = 'DB1.DBW0'"
)

func deviceWithPLC(i int) string {
	return fmt.Sprintf("[[device]]\nname = 'd%d'\n[[plc]]\ndevice = 'd%[1]d'\ndb = { 1 = 256 }", i)
}

func scenarioText(head string, n int, item func(int) string) []byte {
	text := []byte(head)
	for i := range n {
		text = fmt.Appendln(text, item(i))
	}
	return text
}

func quiet() sim.Options {
	return sim.Options{Clock: clock.NewManual(), Logger: zap.NewNop()}
}

// starting loads a scenario, starts it and lets its first second pass.
func starting(head string, item func(int) string) workload {
	return func(_ *testing.B, n int) func() {
		text := scenarioText(head, n, item)
		return func() {
			s := must(sim.Start(must(scenario.Parse("", text)), quiet()))
			succeed(s.Do(scenario.Action{Do: "clock.advance", By: time.Second}))
			succeed(s.Close())
		}
	}
}

func running(step func(int) string) workload {
	return func(b *testing.B, n int) func() {
		b.Helper()
		text := scenarioText(onePLC, n, step)
		return func() {
			config := runner.Config{Scenario: must(scenario.Parse("", text)), Daemon: daemon.Config{Options: quiet(), ControlPort: sim.Off}}
			if must(runner.Run(context.Background(), config)).Failed() {
				b.Fatal("the run has failed")
			}
		}
	}
}

func addingAndRemovingFaults(b *testing.B, n int) func() {
	b.Helper()
	s := simtest.Start(b, onePLC, simtest.ManualClock()).Simulator
	return func() {
		names := make([]string, n)
		for i := range names {
			names[i] = must(s.AddFault(fault.Rule{Drop: true}))
		}
		for _, name := range names {
			succeed(s.RemoveFault(name))
		}
	}
}

// transferring downloads files, lists them, and uploads and deletes each.
func transferring(shape func(n int) (files, size int)) workload {
	return func(b *testing.B, n int) func() {
		b.Helper()
		files, size := shape(n)
		ctx, system, content := b.Context(), simtest.Start(b, onePLC, simtest.ManualClock()).Card().System(), make([]byte, size)
		return func() {
			for i := range files {
				succeed(system.Download(ctx, 0, fmt.Sprint(i, ".bin"), content, nil))
			}
			for _, file := range must(system.List(ctx, 0)) {
				must(system.Upload(ctx, 0, file.Name, nil))
				succeed(system.Delete(ctx, 0, file.Name))
			}
		}
	}
}

// querying asks the control API about a journal of n entries.
func querying(query string) workload {
	return func(b *testing.B, n int) func() {
		b.Helper()
		s := simtest.Start(b, onePLC, simtest.ManualClock()).Simulator
		for i := range n {
			s.Journal().Source("gw1", "device", nil).Printf(journal.Note, 0, "note %d", i)
		}
		server := must(control.Listen(netip.MustParseAddrPort("127.0.0.1:0"), control.Config{Simulator: s}))
		return func() {
			answer := must(control.Client{Address: server.Addr().String()}.Open(b.Context(), http.MethodGet, "/journal?"+query, nil))
			must(io.Copy(io.Discard, answer))
			succeed(answer.Close())
			succeed(server.Close())
		}
	}
}
