// Package backoff paces a loop that watches shared memory, which has no wake-up
// call: it spins just after activity, then naps, and idles at a few milliseconds.
package backoff

import (
	"runtime"
	"time"
)

const (
	// Between yields, the loop looks this often without a system call.
	looksPerYield = 256

	// spinFor covers the gap between the packets of a host that polls every 50 µs.
	spinFor  = 200 * time.Microsecond
	napFor   = 20 * time.Millisecond
	drowsyTo = 500 * time.Millisecond

	napTime = 30 * time.Microsecond
	// idleTime weighs the first answer's delay against the cost of waking up.
	idleTime = 4 * time.Millisecond
)

// Pacer is the state of one loop. The zero Pacer has just seen activity.
type Pacer struct {
	// Metronome, unless nil, does the longer waits.
	Metronome *Metronome

	looks int
	since time.Time
	slept bool
}

// Reset notes activity.
func (p *Pacer) Reset() {
	if p.slept {
		wakeMonitor()
	}
	p.looks, p.since, p.slept = 0, time.Time{}, false
}

// Pause waits before the next look, the longer the more time has passed since
// Reset. It reports whether it gave up the processor.
func (p *Pacer) Pause() bool {
	if p.looks++; p.looks < looksPerYield {
		return false
	}
	if p.since.IsZero() {
		p.since = time.Now()
	}
	switch quiet := time.Since(p.since); {
	case quiet < spinFor:
		// The other side may be waiting for this very core, in this process or another.
		runtime.Gosched()
		yieldThread()
		p.looks = 0
	case quiet < napFor:
		runtime.Gosched()
		nap(napTime)
	case quiet < drowsyTo:
		p.sleep(time.Millisecond)
	default:
		p.sleep(idleTime)
	}
	return true
}

func (p *Pacer) sleep(d time.Duration) {
	if p.slept = true; p.Metronome == nil {
		time.Sleep(d)
	} else {
		p.Metronome.Sleep(d)
	}
}
