// Package poller watches the shared memory of all devices with one goroutine.
package poller

import (
	"slices"
	"sync/atomic"
	"time"

	"github.com/netx-sim/netx-sim/internal/backoff"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

const (
	// While some devices are busy, the quiet ones are looked at this often.
	sweepEvery = 900 * time.Microsecond
	// A device counts as busy until this many sweeps have passed without activity.
	busySweeps = 100
	// Under steady traffic the pacer never pauses; read the clock after this many rounds.
	roundsPerClockRead = 64
)

// Target is a device.
type Target interface {
	// Poll does what its host asked for, and reports whether there was anything.
	Poll() bool
	// Words returns those of which one changes whenever there is something.
	Words() []dpm.Word
}

// Poller is the running goroutine.
type Poller struct {
	all, busy []*watched
	watch     dpm.Watch
	changed   []int
	stopping  atomic.Bool
	stopped   chan struct{}
}

type watched struct {
	Target
	busyFor int // sweeps
}

// Start polls the targets until Stop.
func Start(targets []Target) *Poller {
	p := &Poller{stopped: make(chan struct{})}
	for i, target := range targets {
		p.watch.Add(i, target.Words()...)
		p.all = append(p.all, &watched{Target: target})
	}
	go p.run()
	return p
}

// Stop returns when no target is being polled any more.
func (p *Poller) Stop() {
	p.stopping.Store(true)
	<-p.stopped
}

func (p *Poller) run() {
	defer close(p.stopped)
	var (
		pacer     = backoff.Pacer{Metronome: backoff.NewMetronome()}
		lastSweep time.Time
		paused    = true
	)
	defer pacer.Metronome.Close()
	for rounds := 0; !p.stopping.Load(); {
		active := p.pollBusy()
		if active {
			rounds++
		}
		if paused || rounds == roundsPerClockRead {
			rounds = 0
			if now := time.Now(); now.Sub(lastSweep) >= sweepEvery {
				lastSweep, active = now, p.sweep() || active
			}
		}
		if active {
			pacer.Reset()
		}
		paused = pacer.Pause()
	}
}

func (p *Poller) pollBusy() (active bool) {
	for _, w := range p.busy {
		if w.Poll() {
			w.busyFor, active = busySweeps, true
		}
	}
	return active
}

func (p *Poller) sweep() (active bool) {
	p.busy = slices.DeleteFunc(p.busy, func(w *watched) bool {
		w.busyFor--
		return w.busyFor == 0
	})
	p.changed = p.watch.Changed(p.changed[:0])
	for _, i := range p.changed {
		w := p.all[i]
		if !w.Poll() {
			continue
		}
		if w.busyFor == 0 {
			p.busy = append(p.busy, w)
		}
		w.busyFor, active = busySweeps, true
	}
	return active
}
