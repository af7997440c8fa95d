package rcx

import (
	"cmp"
	"encoding/binary"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// lengthOffset is where ulLen lies in a header.
const lengthOffset = 16

// judge shows a packet to the fault seam, and reports whether it is to stay in the mailbox.
func (m *mailbox) judge(r *Request) (stalled bool) {
	k := m.kernel
	if !k.config.Faults.Armed(fault.Mailbox) {
		return false
	}
	effect := k.config.Faults.Check(fault.Operation{On: fault.Mailbox, Channel: m.channel(), Command: r.Cmd})
	if !effect.Fired() {
		return false
	}
	if r.effect = new(effect); effect.Kind != fault.NoAck && effect.Kind != fault.FullQueue {
		return false
	}
	m.stalled = r
	m.stall.Last(k.core, r.effect, func() { k.unsettled = true })
	return true
}

// disturb stands between a packet that a rule has picked and its task.
func (m *mailbox) disturb(r *Request) {
	switch effect := r.effect; {
	case m.closed:
	case effect.Delay > 0:
		new(mishap.Pause).Start(m.kernel.core, effect, effect.Delay, func() { m.disturb(r) })
		effect.Delay = 0
	case effect.Kind == fault.Ignore:
		r.Drop()
	case effect.Code != 0:
		r.Answer(packet.Status(effect.Code), nil)
	default:
		m.dispatch(r)
	}
}

// Suffer lets a fault on a stack's own seam lose, double or hold the answer that
// follows. effect may be nil.
func (r *Request) Suffer(effect *fault.Effect) {
	if effect == nil || !effect.Fired() {
		return
	}
	own := *effect
	if own.Kind == fault.Corrupt {
		own.Kind = "" // the stack knows better where
	}
	if r.effect == nil || r.effect.Kind == "" {
		own.Drop = own.Drop || r.effect != nil && r.effect.Drop
		r.effect = &own
	} else if own.Drop {
		r.effect.Drop = true
	}
}

// spoil changes the answer in r.out as its fault says.
func (m *mailbox) spoil(r *Request, answer packet.Packet) {
	switch effect := r.effect; effect.Kind {
	case fault.WrongID:
		answer.ID++
		r.out = answer.Append(r.out[:0])
	case fault.WrongLength:
		binary.LittleEndian.PutUint32(r.out[lengthOffset:], uint32(cmp.Or(effect.Bytes, m.room()+1)))
	case fault.Corrupt:
		effect.Flip(r.out, packet.HeaderSize)
	case fault.Indication:
		m.indicate(packet.Packet{Header: packet.Header{Dest: r.Dest, Cmd: effect.Indication}})
	}
}

// carry is the courier's way into the queue. An answer that comes late or twice has
// no request any more, and takes a place of its own.
func (m *mailbox) carry(answer []byte) {
	r := m.answering
	if m.answering = nil; r == nil || len(answer) == 0 || &answer[0] != &r.out[0] {
		m.answering, r = r, m.newRequest()
		r.stray, r.out = true, append(r.out, answer...)
		m.inside++
	}
	m.post(r, journal.Answer)
}
