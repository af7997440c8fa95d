package sim

import (
	"errors"
	"fmt"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// maxRules is how many rules AddFault lets all devices have together, as a scenario may.
const maxRules = 250_000

// The errors of AddFault and RemoveFault.
var (
	ErrFaultExists = errors.New("that name is taken")
	ErrNoFault     = errors.New("there is no fault")
)

// AddFault arms a rule on the device or fleet that it names, or on all. It returns
// the rule's name, which it makes up if the rule has none.
func (s *Simulator) AddFault(rule fault.Rule) (name string, err error) {
	if err := rule.Validate(); err != nil {
		return "", err
	}
	err = s.change(func(w *world) error {
		w.arming.Lock()
		defer w.arming.Unlock()
		machines, err := w.find(rule.Device)
		if err != nil {
			return err
		}
		for n := 1; rule.Name == ""; n++ {
			if name := fmt.Sprint("fault-", w.lastRule+n); holder(w.machines, name) == nil {
				rule.Name, w.lastRule = name, w.lastRule+n
			}
		}
		return w.arm(rule, machines)
	})
	return rule.Name, err
}

func (w *world) arm(rule fault.Rule, machines []*machine) error {
	if m := holder(machines, rule.Name); m != nil {
		return fmt.Errorf("%w: %s has a fault named %s", ErrFaultExists, m.name, tomlfile.Quote(rule.Name))
	}
	channels := 0
	for _, m := range machines {
		channels = max(channels, len(m.plan.Channels))
	}
	if err := rule.Fits(channels); err != nil {
		return err
	}
	total := len(machines)
	for _, m := range w.machines {
		total += m.faults.Len()
	}
	if total > maxRules {
		return fmt.Errorf("all devices together can have %d faults; remove some", maxRules)
	}
	w.options.Journal.Source(rule.Device, "", nil).Printf(journal.Event, 0, "fault.add: %s", rule.Name)
	for _, m := range machines {
		if err := m.faults.Add(rule); err != nil {
			return err
		}
	}
	return nil
}

func holder(machines []*machine, rule string) *machine {
	for _, m := range machines {
		if m.faults.Has(rule) {
			return m
		}
	}
	return nil
}

// RemoveFault disarms the rule of this name on every device. What it held back goes on.
func (s *Simulator) RemoveFault(name string) error {
	return s.change(func(w *world) error {
		w.arming.Lock()
		defer w.arming.Unlock()
		if holder(w.machines, name) == nil {
			return fmt.Errorf("%w %s", ErrNoFault, tomlfile.Quote(name))
		}
		w.options.Journal.Source("", "", nil).Printf(journal.Event, 0, "fault.remove: %s", name)
		s.history.note([]fault.Tally{{Rule: fault.Rule{Name: name}}})
		for _, m := range w.machines {
			// Only after a firing can the tallies tell more, and they are many.
			if firings := m.faults.Firings(); firings != m.firingsNoted && m.faults.Has(name) {
				m.firingsNoted = firings
				s.history.note(m.faults.Tallies())
			}
			m.faults.Remove(name)
		}
		return nil
	})
}

// Faults returns the rules that are armed, one for each name, with the counts of all
// their devices added up. A rule that several devices have names none.
func (s *Simulator) Faults() []fault.Tally { return s.world.Load().tallies() }

func (w *world) tallies() (all []fault.Tally) {
	place := map[string]int{}
	for _, m := range w.machines {
		for _, tally := range m.faults.Tallies() {
			i, seen := place[tally.Rule.Name]
			if !seen {
				place[tally.Rule.Name], all = len(all), append(all, tally)
				continue
			}
			if all[i].Rule.Device != tally.Rule.Device {
				all[i].Rule.Device = ""
			}
			all[i].Matched += tally.Matched
			all[i].Fired += tally.Fired
		}
	}
	return all
}
