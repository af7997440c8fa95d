//go:build unix

package bench

import (
	"crypto/sha256"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// BenchmarkDriverBesideThePoller times a driver's own work between its requests, which keep
// the poller at its busiest, against the same work with the poller at rest. Run it with
// GOMAXPROCS=1 and under taskset too.
func BenchmarkDriverBesideThePoller(b *testing.B) {
	b.Run("daemon", func(b *testing.B) {
		_, devices := startDaemon(b, "")
		compareWork(b, devices[0].Shm)
	})
	b.Run("same-process", func(b *testing.B) {
		s := must(sim.Start(scenario.Demo(), sim.Options{ShmDir: b.TempDir()}))
		defer func() { _ = s.Close() }()
		compareWork(b, s.Devices()[0].SharedFile())
	})
}

func compareWork(b *testing.B, path string) {
	b.Helper()
	card := must(host.Open(path))
	defer func() { _ = card.Close() }()
	plc, data := must(card.Channel(b.Context(), 0)).MPI(), make([]byte, 64<<10)
	// Sums, not medians: starving shows as a few long waits.
	work := func(between func()) (sum time.Duration) {
		for range 4 * turn {
			between()
			start := time.Now()
			data[0] = sha256.Sum256(data)[0]
			sum += time.Since(start)
		}
		return sum
	}
	var alone, beside time.Duration
	requests := &contender{roundTrip: func() { must(plc.Status(b.Context(), 2)) }}
	for b.Loop() {
		time.Sleep(settle)
		alone += work(func() {})
		beside += work(requests.time)
	}
	b.ReportMetric(float64(beside)/float64(alone), "x-alone")
	b.ReportMetric(requests.median(), "ns/op")
}
