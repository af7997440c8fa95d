package fault

import (
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
)

// Hold is a wait that a fault has caused. Removing the rule cuts it short, so
// that whatever was held back goes on and nothing is lost.
type Hold struct {
	injector *Injector
	rules    []*armedRule
	timer    clock.Timer // nil if only the removal ends it
	end      func()
	done     bool
}

// After runs end after d, or as soon as a rule behind the effect is removed. It
// runs on another goroutine and with no lock held, so never before After returns.
// The effect must have fired.
func (e *Effect) After(d time.Duration, end func()) *Hold { return e.hold(&d, end) }

// AtEnd is [Effect.After] for an effect that lasts: For, or else until the removal.
func (e *Effect) AtEnd(end func()) *Hold {
	if e.For == 0 {
		return e.hold(nil, end)
	}
	return e.After(e.For, end)
}

// Sleep is [Effect.After] for a goroutine. It returns false if cancel was closed first.
func (e *Effect) Sleep(d time.Duration, cancel <-chan struct{}) bool {
	if d <= 0 || e.Lifted() {
		return true
	}
	over := make(chan struct{})
	defer e.After(d, func() { close(over) }).Stop()
	select {
	case <-over:
		return true
	case <-cancel:
		return false
	}
}

// Lifted reports whether a rule behind the effect has been removed. A wait that
// has not begun yet should then be left out.
func (e *Effect) Lifted() bool {
	return slices.ContainsFunc(e.fired, func(r *armedRule) bool { return r.removed.Load() })
}

func (e *Effect) hold(d *time.Duration, end func()) *Hold {
	in := e.fired[0].injector
	h := &Hold{injector: in, rules: e.fired, end: end}
	in.mu.Lock()
	defer in.mu.Unlock()
	if e.Lifted() {
		h.timer = clock.Real().AfterFunc(0, h.finish) // a manual clock may never move
	} else if d != nil {
		h.timer = in.clock.AfterFunc(*d, h.finish)
	}
	in.holds = append(in.holds, h)
	return h
}

func (h *Hold) finish() {
	if h.Stop() {
		h.end()
	}
}

// Stop ends the wait without its function, and reports whether that was still to
// run. If not, it may be running now. A nil Hold does nothing.
func (h *Hold) Stop() bool {
	if h == nil {
		return false
	}
	in := h.injector
	in.mu.Lock()
	defer in.mu.Unlock()
	if h.done {
		return false
	}
	h.done = true
	if h.timer != nil {
		h.timer.Stop()
	}
	// Swept out in batches, so that many holds cost no more each than few.
	if in.doneHolds++; in.doneHolds*2 > len(in.holds) {
		in.holds, in.doneHolds = slices.DeleteFunc(in.holds, func(h *Hold) bool { return h.done }), 0
	}
	return true
}
