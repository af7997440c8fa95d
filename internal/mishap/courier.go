package mishap

import (
	"slices"
	"sync"

	"github.com/netx-sim/netx-sim/sim/fault"
)

// MaxHeld is how many answers a courier holds back. Past it, the oldest goes out early.
const MaxHeld = 256

// Courier takes answers to one client, and loses, doubles or holds them as a fault says.
type Courier struct {
	Lock sync.Locker
	// Send must not keep the bytes.
	Send func(answer []byte)

	held []*parcel
}

type parcel struct {
	Pause
	answer    []byte
	afterNext bool
}

// Deliver keeps no reference to its arguments. effect may be nil.
func (c *Courier) Deliver(answer []byte, effect *fault.Effect) {
	var kind fault.Kind
	if effect != nil {
		if kind = effect.Kind; effect.Drop {
			return
		}
	}
	overtaken := c.overtaken()
	switch {
	// Were each answer held for the next, none would ever go.
	case kind == fault.Late, kind == fault.Reorder && overtaken == nil:
		c.hold(answer, effect)
		return
	case kind == fault.Double:
		c.Send(answer)
	}
	c.Send(answer)
	if overtaken != nil {
		c.release(overtaken)
	}
}

func (c *Courier) overtaken() *parcel {
	for _, p := range c.held {
		if p.afterNext {
			return p
		}
	}
	return nil
}

func (c *Courier) hold(answer []byte, effect *fault.Effect) {
	if len(c.held) == MaxHeld {
		c.release(c.held[0])
	}
	p := &parcel{answer: slices.Clone(answer), afterNext: effect.Kind == fault.Reorder}
	c.held = append(c.held, p)
	p.Last(c.Lock, effect, func() { c.release(p) })
}

func (c *Courier) release(p *parcel) {
	p.Stop()
	c.held = slices.DeleteFunc(c.held, func(other *parcel) bool { return other == p })
	c.Send(p.answer)
}

// Stop forgets the answers that are held, when their client is gone.
func (c *Courier) Stop() {
	for _, p := range c.held {
		p.Stop()
	}
	c.held = nil
}
