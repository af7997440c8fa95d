package sim

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// schedule runs a scenario's events from one timer, so that those with the same
// time keep the order of the file.
type schedule struct {
	mu      sync.Mutex
	start   time.Time
	waiting []scenario.Event
	timer   clock.Timer
}

// startEvents returns after the events at time zero.
func (w *world) startEvents() {
	events := slices.Clone(w.resolved.Events)
	slices.SortStableFunc(events, func(a, b scenario.Event) int { return cmp.Compare(a.At, b.At) })
	w.events.start, w.events.waiting = w.options.Clock.Now(), events
	w.runEvents()
}

func (w *world) runEvents() {
	// The clock moves last and without the lock, since that runs later events.
	if by := w.runDueEvents(); by > 0 {
		w.options.Clock.(*clock.Manual).Extend(by)
	}
}

func (w *world) runDueEvents() (advance time.Duration) {
	e := &w.events
	e.mu.Lock()
	defer e.mu.Unlock()
	for ; len(e.waiting) > 0; e.waiting = e.waiting[1:] {
		next := e.waiting[0]
		if wait := next.At - w.options.Clock.Now().Sub(e.start); wait > 0 {
			e.timer = w.options.Clock.AfterFunc(wait, w.runEvents)
			break
		}
		if err := w.do(next.Action, func(_ *clock.Manual, by time.Duration) { advance += by }); err != nil {
			w.options.Logger.Error("an event failed", zap.Duration("at", next.At), zap.Error(err))
		}
	}
	return advance
}

func (e *schedule) stop() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.waiting = nil
	if e.timer != nil {
		e.timer.Stop()
	}
}
