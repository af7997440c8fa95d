package sim

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/fault"
)

// maxHistory is how many violations, and how many names of rules, outlive their world.
const maxHistory = 10_000

// Summary is what a user should hear at the end. It reaches back past resets and loads.
type Summary struct {
	Violations []checker.Violation
	// NeverFired names the rules that were armed and never fired, on any device.
	NeverFired []string
}

// history is what is left of worlds and rules that are gone.
type history struct {
	mu         sync.Mutex
	violations []checker.Violation
	fired      map[string]bool
}

func (h *history) close(w *world) {
	h.note(w.tallies())
	found := w.violations.Violations()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.violations = append(h.violations, found[:min(len(found), maxHistory-len(h.violations))]...)
}

func (h *history) note(tallies []fault.Tally) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.fired == nil {
		h.fired = map[string]bool{}
	}
	for _, tally := range tallies {
		if fired, known := h.fired[tally.Rule.Name]; known || len(h.fired) < maxHistory {
			h.fired[tally.Rule.Name] = fired || tally.Fired > 0
		}
	}
}

// Drain waits until the clients on the network, which have ended, are served to
// their last byte.
func (s *Simulator) Drain(ctx context.Context) {
	for _, m := range s.world.Load().machines {
		for _, p := range m.network.ports {
			p.server.Drain(ctx)
		}
	}
	for _, line := range s.world.Load().drives.lines {
		line.server.Drain(ctx)
	}
}

// Finish takes the hosts for done, so what they have left undone counts too.
func (s *Simulator) Finish() Summary {
	w, h := s.world.Load(), &s.history
	found := w.violations.Finish()
	h.mu.Lock()
	defer h.mu.Unlock()
	summary, fired := Summary{Violations: slices.Concat(h.violations, found)}, map[string]bool{}
	maps.Copy(fired, h.fired)
	for _, tally := range w.tallies() {
		fired[tally.Rule.Name] = fired[tally.Rule.Name] || tally.Fired > 0
	}
	for _, name := range slices.Sorted(maps.Keys(fired)) {
		if !fired[name] {
			summary.NeverFired = append(summary.NeverFired, name)
		}
	}
	return summary
}
