package importer

import (
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// operation is one kind of request, with the tallies that count it.
type operation struct {
	count   int
	tallies []*tally
}

// tally counts the requests that a rule's match selects, as the rule will.
type tally struct {
	seam    fault.Seam
	match   fault.Match
	selects func(fault.Operation) bool
	count   int
	latest  *failure
}

type failure struct {
	fault.Rule
	station *station
	packet  int
}

// record counts a request, and makes a rule of what went wrong with it.
func (d *device) record(x *exchange, s *station) {
	op := d.operation(x.op)
	if op == nil {
		d.plant.omitted.add(1, fmt.Sprintf("failures of requests past the first %d different ones", maxOperations))
		return
	}
	op.count++
	for _, t := range op.tallies {
		t.count++
	}
	rule, isFailure := d.effectOf(x)
	if x.ending == wasAnswered && x.op.Face == "netlink" || rule.On == "tcp" {
		d.netlinkAnswers++
	}
	switch {
	case !isFailure:
	case rule.On == "tcp":
		d.add(rule, x, s)
	default:
		d.addCounted(rule, x, s)
	}
}

func (d *device) effectOf(x *exchange) (rule fault.Rule, isFailure bool) {
	switch slow := d.plant.Slow; {
	case x.ending == wasAnswered:
		rule = x.oddity
		if rule.Error = x.code; slow > 0 && x.took >= slow {
			rule.Delay = min(x.took, patience).Round(time.Millisecond)
		}
		return rule, rule.Error != "" || rule.Delay > 0 || rule.Effect != ""
	case x.ending == notCaptured:
		d.plant.omitted.add(1, "answers that the capture lacks")
		return rule, false
	case x.op.Op == "disconnect": // clients do not wait for it
		return rule, false
	case x.ending == hungUp && x.op.On == fault.S7:
		return fault.Rule{Effect: "leave", For: time.Millisecond}, true
	case x.ending == hungUp && x.op.Face == "netlink":
		return fault.Rule{On: "tcp", Match: fault.Match{Op: "send", Face: "netlink"}, After: d.netlinkAnswers, Effect: "reset"}, true
	}
	return fault.Rule{Drop: true}, true
}

// addCounted lengthens the latest rule if the failure goes on.
func (d *device) addCounted(rule fault.Rule, x *exchange, s *station) {
	t := d.tally(x.op)
	if t == nil {
		d.add(rule, x, s) // which only says that there are too many
		return
	}
	rule.On, rule.Match, rule.After = x.op.On.String(), t.match, t.count-1
	if f := t.latest; f != nil && f.After+f.Count == rule.After && f.Error == rule.Error && f.Drop == rule.Drop &&
		f.Effect == rule.Effect && f.Bytes == rule.Bytes && (f.Delay-rule.Delay).Abs() <= f.Delay/10 {
		f.Count++
	} else {
		t.latest = d.add(rule, x, s)
	}
}

func (d *device) add(rule fault.Rule, x *exchange, s *station) *failure {
	p := d.plant
	if len(p.faults) == maxFaults {
		p.omitted.add(1, fmt.Sprintf("failures past the first %d faults", maxFaults))
		return nil
	}
	rule.Name, rule.Device, rule.Count = fmt.Sprintf("packet-%d", x.packet), d.name, 1
	if last := len(p.faults) - 1; last >= 0 && p.faults[last].packet == x.packet {
		rule.Name += fmt.Sprintf("-%d", len(p.faults))
	}
	p.faults = append(p.faults, &failure{rule, s, x.packet})
	return p.faults[len(p.faults)-1]
}

func (d *device) operation(op fault.Operation) *operation {
	if d.operations[op] == nil && d.plant.operations < maxOperations {
		d.plant.operations++
		d.operations[op] = &operation{}
		for _, t := range d.tallies {
			t.watch(op, d.operations[op])
		}
	}
	return d.operations[op]
}

// tally returns that of the requests which touch the first byte of this one, or nil if
// no more rules are made.
func (d *device) tally(like fault.Operation) *tally {
	if like.Size, like.Face = 0, ""; like.At.Offset >= maxAreaSize {
		like.At = plcmodel.Location{}
	}
	if d.tallies[like] == nil && len(d.plant.faults) < maxFaults {
		t := &tally{seam: like.On, match: like.Match(), selects: like.Match().Selector()}
		d.tallies[like] = t
		for op, counted := range d.operations {
			t.watch(op, counted)
		}
	}
	return d.tallies[like]
}

func (t *tally) watch(op fault.Operation, counted *operation) {
	if op.On == t.seam && t.selects(op) {
		t.count += counted.count
		counted.tallies = append(counted.tallies, t)
	}
}
