// Package mishap carries out the effects that several seams share: a wait that a
// fault has caused, and what can happen to an answer on its way.
//
// Its types belong to a part that runs under one lock. Their methods are called
// with that lock held, and their callbacks run with it.
package mishap

import (
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/sim/fault"
)

// Pause is a wait that ends early when its rule is removed. The zero Pause is not
// running, and one that runs must not be copied.
type Pause struct{ hold *fault.Hold }

// Start runs end after d. It replaces a wait that is running.
func (p *Pause) Start(lock sync.Locker, effect *fault.Effect, d time.Duration, end func()) {
	p.Stop()
	var hold *fault.Hold
	hold = effect.After(d, func() { p.finish(lock, &hold, end) })
	p.hold = hold
}

// Last runs end when a lasting effect is over. While one lasts, a second is ignored.
func (p *Pause) Last(lock sync.Locker, effect *fault.Effect, end func()) {
	if p.Running() {
		return
	}
	var hold *fault.Hold
	hold = effect.AtEnd(func() { p.finish(lock, &hold, end) })
	p.hold = hold
}

// finish may read *hold only with the lock, since Start holds that until it is set.
func (p *Pause) finish(lock sync.Locker, hold **fault.Hold, end func()) {
	lock.Lock()
	defer lock.Unlock()
	if p.hold == *hold {
		p.hold = nil
		end()
	}
}

// Running reports whether the end is still to come.
func (p *Pause) Running() bool { return p.hold != nil }

// Stop keeps the end from running.
func (p *Pause) Stop() {
	p.hold.Stop()
	p.hold = nil
}
