package runner

import (
	"fmt"
	"math"
	"strings"
	"sync"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/internal/vocabulary"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// witness counts, from the start of the run, all that a step will ask about. The
// journal itself forgets its oldest entries.
type witness struct {
	simulator *sim.Simulator
	unfollow  func() error

	mu       sync.Mutex
	moved    sync.Cond
	seen     uint64
	counters map[int][]counter // by step
	sieves   map[string]*sieve // by filter
	writes   map[int][]awaitedWrite
	cells    map[cell]*written
	fired    map[string]int
	coverage Coverage
}

type counter struct {
	scenario.Entries
	*sieve
}

// sieve is shared by all steps with the same filter, so that an entry is tested once for them.
type sieve struct {
	passes func(*journal.Entry) bool
	count  int
}

func newWitness(s *sim.Simulator, steps []scenario.Step) *witness {
	w := &witness{
		simulator: s, counters: map[int][]counter{}, sieves: map[string]*sieve{},
		writes: map[int][]awaitedWrite{}, cells: map[cell]*written{}, fired: map[string]int{},
	}
	w.moved.L = &w.mu
	for i, step := range steps {
		for _, entries := range step.Expect.Journal {
			w.counters[i] = append(w.counters[i], counter{entries, w.sieveFor(entries.Filter)})
		}
		values, _ := plcmodel.ParseValues(step.Expect.Written)
		about, _ := subjectOf(s, i, step) // the scenario has this device
		for _, value := range values {
			w.writes[i] = append(w.writes[i], w.await(about, value))
		}
	}
	w.watchPLCs()
	w.unfollow = s.Journal().Follow(w.count)
	return w
}

func (w *witness) sieveFor(filter journal.Filter) *sieve {
	key := tomlfile.Format(filter)
	if w.sieves[key] == nil {
		filter, _ = vocabulary.Filter(filter) // Resolve has checked these
		passes, _ := filter.Compile()
		w.sieves[key] = &sieve{passes: passes}
	}
	return w.sieves[key]
}

func (w *witness) count(entries []journal.Entry) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	for i := range entries {
		e := &entries[i]
		w.coverage.add(e)
		if e.Kind == journal.Fault {
			w.fired[e.Rule]++
		} else if name, is := strings.CutPrefix(e.Text, "fault.remove: "); is && e.Kind == journal.Event {
			w.fired[name] += 0
		}
		for _, s := range w.sieves {
			if s.passes(e) {
				s.count++
			}
		}
		w.seen = e.Seq
	}
	w.moved.Broadcast()
	return nil
}

// lock returns when all that has happened so far is counted.
func (w *witness) lock() {
	last := w.simulator.Journal().Last()
	for w.mu.Lock(); w.seen < last; {
		w.moved.Wait()
	}
}

func (w *witness) firings(rule string) int {
	w.lock()
	defer w.mu.Unlock()
	return w.fired[rule]
}

// knowsRule reports whether the rule has fired or was removed.
func (w *witness) knowsRule(rule string) bool {
	w.lock()
	defer w.mu.Unlock()
	_, known := w.fired[rule]
	return known
}

func (w *witness) stop() Coverage {
	_ = w.unfollow() // count returns no error
	return w.coverage
}

func (w *witness) check(s subject) error {
	w.lock()
	defer w.mu.Unlock()
	for _, c := range w.counters[s.index] {
		if least, most, text := c.bounds(); c.count < least || c.count > most {
			filter := strings.ReplaceAll(strings.TrimSpace(tomlfile.Format(c.Filter)), "\n", ", ")
			return &mismatch{what: "the entries of the journal with { " + filter + " }", want: text, got: c.count, final: c.count > most}
		}
	}
	for _, write := range w.writes[s.index] {
		if !write.isSeen() {
			return &mismatch{what: "a write to " + write.Address.String(), want: hexText(write.Data), got: "none with that value"}
		}
	}
	return nil
}

func (c counter) bounds() (least, most int, text string) {
	switch {
	case c.Count != nil:
		return *c.Count, *c.Count, fmt.Sprint(*c.Count)
	case c.AtLeast != nil && c.AtMost != nil:
		return *c.AtLeast, *c.AtMost, fmt.Sprint(*c.AtLeast, " to ", *c.AtMost)
	case c.AtMost != nil:
		return 0, *c.AtMost, fmt.Sprint("at most ", *c.AtMost)
	case c.AtLeast != nil:
		return *c.AtLeast, math.MaxInt, fmt.Sprint("at least ", *c.AtLeast)
	}
	return 1, math.MaxInt, "at least 1"
}
