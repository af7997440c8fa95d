package plcmodel

import (
	"fmt"
	"slices"
	"sort"
)

// planMotions checks every motion and returns them in an order that one pass
// settles: each copy after the motions that feed it.
//
// Two motions on one bit, or copies in a circle, would make the result depend on
// the number of passes, that is on how often somebody looked. Both are refused.
func (c Config) planMotions() ([]*plan, []error) {
	if len(c.Motions) > MaxMotions {
		return nil, []error{fmt.Errorf("a PLC has at most %d motions, not %d", MaxMotions, len(c.Motions))}
	}
	var o ordering
	for i, m := range c.Motions {
		p, err := c.planMotion(m)
		if err == nil {
			p.index = i
			err = o.claim(p)
		}
		if err != nil {
			o.fail(i, err)
		}
	}
	o.state = make(map[*plan]visit, len(o.byTarget))
	for _, p := range o.byTarget {
		o.place(p)
	}
	return o.ordered, o.errs
}

func (p *plan) copies() bool { return p.from.Area.known() }

func (p *plan) source() span { return p.from.span(p.size) }

type visit uint8

const (
	unplaced visit = iota
	placing
	placed
)

type ordering struct {
	byTarget []*plan // sorted, and no two overlap
	state    map[*plan]visit
	ordered  []*plan
	errs     []error
}

func (o *ordering) fail(index int, err *MotionError) {
	err.Index = index
	o.errs = append(o.errs, fmt.Errorf("motion %d: %w", index+1, err))
}

// moving returns the motions whose targets overlap s, and where in byTarget they
// start or would start.
func (o *ordering) moving(s span) (plans []*plan, at int) {
	at = sort.Search(len(o.byTarget), func(i int) bool {
		target := o.byTarget[i].target()
		return target.overlaps(s) || target.compare(s) > 0
	})
	end := at
	for end < len(o.byTarget) && o.byTarget[end].target().overlaps(s) {
		end++
	}
	return o.byTarget[at:end], at
}

func (o *ordering) claim(p *plan) *MotionError {
	others, at := o.moving(p.target())
	if len(others) > 0 {
		other := others[0]
		return badKey("address", "%v overlaps the %s at %v (motion %d); a value can have only one motion",
			p.addr, other.kind.name, other.addr, other.index+1)
	}
	o.byTarget = slices.Insert(o.byTarget, at, p)
	return nil
}

func (o *ordering) place(p *plan) {
	if o.state[p] != unplaced {
		return
	}
	o.state[p] = placing
	if p.copies() {
		feeders, _ := o.moving(p.source())
		for _, feeder := range feeders {
			if o.state[feeder] == placing {
				o.fail(p.index, badKey("from", "the copy from %v to %v closes a circle with motion %d", p.from, p.addr, feeder.index+1))
				break
			}
			o.place(feeder)
		}
	}
	o.state[p] = placed
	o.ordered = append(o.ordered, p)
}
