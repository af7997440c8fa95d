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

func (s *Simulator) checkEvents(events []scenario.Event) error {
	_, manual := s.options.Clock.(*clock.Manual)
	if !manual && slices.ContainsFunc(events, func(e scenario.Event) bool { return e.Do == advanceClock }) {
		return errWallClock
	}
	return nil
}

// startEvents returns after the events at time zero.
func (s *Simulator) startEvents(events []scenario.Event) {
	slices.SortStableFunc(events, func(a, b scenario.Event) int { return cmp.Compare(a.At, b.At) })
	s.events.start, s.events.waiting = s.options.Clock.Now(), events
	s.runEvents()
}

func (s *Simulator) runEvents() {
	// The clock moves last and without the lock, since that runs later events.
	if by := s.runDueEvents(); by > 0 {
		s.options.Clock.(*clock.Manual).Extend(by)
	}
}

func (s *Simulator) runDueEvents() (advance time.Duration) {
	e := &s.events
	e.mu.Lock()
	defer e.mu.Unlock()
	for ; len(e.waiting) > 0; e.waiting = e.waiting[1:] {
		next := e.waiting[0]
		if wait := next.At - s.options.Clock.Now().Sub(e.start); wait > 0 {
			e.timer = s.options.Clock.AfterFunc(wait, s.runEvents)
			break
		}
		if err := s.do(next.Action, func(_ *clock.Manual, by time.Duration) { advance += by }); err != nil {
			s.options.Logger.Error("an event failed", zap.Duration("at", next.At), zap.Error(err))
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
