package sim

import (
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// design is a scenario that has passed its checks. Any number of worlds can be built from it.
type design struct {
	resolved *scenario.Scenario
	plans    []*plan
	// fleets gives the lower-case name of each fleet its part of plans.
	fleets map[string][2]int
}

// plan is one device of a resolved scenario, with the tables that name it.
type plan struct {
	scenario.Device
	plcs   []scenario.PLC
	io     []scenario.IO
	faults []fault.Rule
}

func (p *plan) isRealistic() bool { return p.Timing == "realistic" }

func (s *Simulator) design(description *scenario.Scenario) (*design, error) {
	resolved, err := description.Resolve()
	if err != nil {
		return nil, err
	}
	_, manual := s.options.Clock.(*clock.Manual)
	if !manual && slices.ContainsFunc(resolved.Events, func(e scenario.Event) bool { return e.Do == advanceClock }) {
		return nil, ErrWallClock
	}
	d := &design{resolved: resolved, plans: plansOf(resolved), fleets: map[string][2]int{}}
	first := 0
	for _, device := range description.Devices {
		end := first + max(device.Count, 1)
		if device.Count > 1 {
			d.fleets[strings.ToLower(device.Name)] = [2]int{first, end}
		}
		first = end
	}
	return d, nil
}

func plansOf(resolved *scenario.Scenario) []*plan {
	plans, byName := make([]*plan, len(resolved.Devices)), map[string]*plan{}
	for i, device := range resolved.Devices {
		plans[i] = &plan{Device: device}
		byName[device.Name] = plans[i]
	}
	for _, plc := range resolved.PLCs {
		byName[plc.Device].plcs = append(byName[plc.Device].plcs, plc)
	}
	for _, io := range resolved.IO {
		byName[io.Device].io = append(byName[io.Device].io, io)
	}
	for _, rule := range resolved.Faults {
		byName[rule.Device].faults = append(byName[rule.Device].faults, rule)
	}
	return plans
}
