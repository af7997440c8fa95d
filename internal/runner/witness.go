package runner

import (
	"fmt"
	"math"
	"slices"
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
	steps     []scenario.Step
	unfollow  func() error

	mu       sync.Mutex
	moved    sync.Cond
	seen     uint64
	counters map[int][]*counter // by step
	writes   map[int][]*awaitedWrite
	fired    map[string]int
	coverage Coverage
}

type counter struct {
	scenario.Entries
	passes func(*journal.Entry) bool
	count  int
}

func newWitness(s *sim.Simulator, steps []scenario.Step) *witness {
	w := &witness{simulator: s, steps: steps, counters: map[int][]*counter{}, writes: map[int][]*awaitedWrite{}, fired: map[string]int{}}
	w.moved.L = &w.mu
	for i, step := range steps {
		for _, entries := range step.Expect.Journal {
			filter, _ := vocabulary.Filter(entries.Filter) // Resolve has checked these
			passes, _ := filter.Compile()
			w.counters[i] = append(w.counters[i], &counter{Entries: entries, passes: passes})
		}
		values, _ := plcmodel.ParseValues(step.Expect.Written)
		for _, value := range values {
			w.writes[i] = append(w.writes[i], &awaitedWrite{Value: value, seen: make([]bool, len(value.Data))})
		}
	}
	w.watchPLCs()
	w.unfollow = s.Journal().Follow(w.count)
	return w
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
		for _, counters := range w.counters {
			for _, c := range counters {
				if c.passes(e) {
					c.count++
				}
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
		if slices.Contains(write.seen, false) {
			return &mismatch{what: "a write to " + write.Address.String(), want: hexText(write.Data), got: "none with that value"}
		}
	}
	return nil
}

func (c *counter) bounds() (least, most int, text string) {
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

// awaitedWrite is a value with, for each byte, whether it has been written so.
type awaitedWrite struct {
	plcmodel.Value
	seen []bool
}

// watchPLCs is needed again after a reset, which makes new ones.
func (w *witness) watchPLCs() {
	awaited := map[*plcmodel.CPU][]*awaitedWrite{}
	for i, writes := range w.writes {
		if s, err := subjectOf(w.simulator, i, w.steps[i]); err == nil && s.device.PLC(s.station) != nil {
			cpu := s.device.PLC(s.station)
			awaited[cpu] = append(awaited[cpu], writes...)
		}
	}
	for cpu, writes := range awaited {
		cpu.OnWrite(func(v plcmodel.Value) {
			w.mu.Lock()
			defer w.mu.Unlock()
			for _, write := range writes {
				write.note(v)
			}
		})
	}
}

func (a *awaitedWrite) note(v plcmodel.Value) {
	want, got := a.Address, v.Address
	if want.Area != got.Area || want.DB != got.DB || got.IsBit() && got != want {
		return
	}
	shift := (want.Offset - got.Offset) * want.Area.ElementSize()
	for i, wanted := range a.Data {
		if at := i + shift; at >= 0 && at < len(v.Data) {
			written := v.Data[at]
			if want.IsBit() && !got.IsBit() {
				written = written >> want.Bit & 1
			}
			a.seen[i] = a.seen[i] || written == wanted
		}
	}
}
