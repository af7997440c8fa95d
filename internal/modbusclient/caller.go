// Package modbusclient is a card's side of a request to a Modbus partner. A [Caller]
// gives each request its faults and its timeout, whatever network carries it, and a
// [Pool] carries requests over TCP. Both are used on the core, and call back on it.
//
// An error is an [mstr.Code], or one of package modbus about a bad frame.
package modbusclient

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/internal/modbusface"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// Done takes the end of a request. It may change the answer, but must not keep it.
type Done func(answer []byte, err error)

// Carry takes a request to its partner. It calls done once, before it returns or
// later, unless cancel comes first. cancel may be nil, and does nothing after done.
type Carry func(done Done) (cancel func())

// Request is one exchange with a partner.
type Request struct {
	// Op and Unit are for the fault rules.
	Op   string
	Unit int
	// After Timeout the request ends with Silence, which is [mstr.TimedOut] by default.
	Timeout time.Duration
	Silence mstr.Code
	Carry   Carry
}

// Caller runs requests. Whoever starts them bounds their number.
type Caller struct {
	core    *rcx.Core
	faults  *fault.Injector
	face    string
	courier mishap.Courier
	calls   []*call
	lastID  uint64
}

type call struct {
	Request
	id      uint64
	done    Done // nil once it has ended
	effect  fault.Effect
	delay   mishap.Pause
	timeout *rcx.Timer
	cancel  func()
}

// NewCaller returns a caller that the fault rules know as face.
func NewCaller(core *rcx.Core, faults *fault.Injector, face string) *Caller {
	c := &Caller{core: core, faults: faults, face: face}
	c.courier = mishap.Courier{Lock: core, Send: c.arrive}
	return c
}

// Call starts a request. done runs once, before Call returns or later, unless cancel comes first.
func (c *Caller) Call(request Request, done Done) (cancel func()) {
	if request.Silence == 0 {
		request.Silence = mstr.TimedOut
	}
	c.lastID++
	k := &call{Request: request, id: c.lastID, done: done}
	c.calls = append(c.calls, k)
	k.timeout = c.core.NewTimer(func() { c.end(k)(nil, k.Silence) })
	k.timeout.Start(k.Timeout)
	k.effect = c.faults.Check(fault.Operation{On: fault.Modbus, Face: c.face, Op: k.Op, Station: k.Unit})
	if k.effect.Delay > 0 {
		k.delay.Start(c.core, &k.effect, k.effect.Delay, func() { c.send(k) })
	} else {
		c.send(k)
	}
	return func() { c.end(k) }
}

func (c *Caller) send(k *call) {
	switch {
	case k.effect.Kind == fault.Ignore:
	case k.effect.Code != 0:
		c.fail(k, mstr.Code(k.effect.Code))
	default:
		k.cancel = k.Carry(func(answer []byte, err error) {
			if err != nil {
				c.fail(k, err)
				return
			}
			// The courier knows only bytes, so the call's number travels behind them.
			parcel := binary.BigEndian.AppendUint64(slices.Clone(modbusface.Spoil(answer, &k.effect)), k.id)
			c.courier.Deliver(parcel, &k.effect)
		})
	}
}

func (c *Caller) fail(k *call, err error) { c.end(k)(nil, err) }

// arrive drops an answer that comes twice or too late, as a client does by its transaction number.
func (c *Caller) arrive(parcel []byte) {
	size := len(parcel) - 8
	id := binary.BigEndian.Uint64(parcel[size:])
	if i := slices.IndexFunc(c.calls, func(k *call) bool { return k.id == id }); i >= 0 {
		c.end(c.calls[i])(parcel[:size], nil)
	}
}

// end returns whom to tell. Only the first call gets anybody.
func (c *Caller) end(k *call) Done {
	done := k.done
	if done == nil {
		return func([]byte, error) {}
	}
	k.done = nil
	k.timeout.Stop()
	k.delay.Stop()
	if k.cancel != nil {
		k.cancel()
	}
	c.calls = slices.DeleteFunc(c.calls, func(other *call) bool { return other == k })
	return done
}

// FailAll ends every request that is under way.
func (c *Caller) FailAll(err error) {
	c.courier.Stop()
	for len(c.calls) > 0 {
		c.fail(c.calls[0], err)
	}
}
