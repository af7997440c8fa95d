package rcx

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// Request is a packet from the host, whole even if it came in fragments. It must
// be ended exactly once, on the core, with Answer or Drop; after that neither it
// nor its Data may be used.
type Request struct {
	packet.Packet

	mailbox    *mailbox
	in, out    []byte
	sequence   packet.Sequence // of the answer
	indication bool
	then       *deferredAction

	effect *fault.Effect // nil unless a rule has fired on it
	stray  bool          // an answer that a fault has doubled or held
	// For the checker: the device's faults before it came, and when it was seen unfetched.
	firings  uint64
	noticed  time.Time
	reported bool
}

// Answer sends the confirmation through the mailbox by which the request came, in
// fragments if need be. A response of the host is only dropped.
func (r *Request) Answer(status packet.Status, data []byte) {
	m := r.mailbox
	if m.closed || r.Cmd.IsAnswer() {
		r.Drop()
		return
	}
	if len(data) > m.room() {
		data = m.fragments.split(r, data)
	}
	answer := packet.Packet{Header: r.Header, Data: data}
	answer.Cmd, answer.Status, answer.Ext = r.Cmd.Answer(), status, uint32(r.sequence)
	if r.out = answer.Append(r.out); r.effect != nil {
		m.spoil(r, answer)
	}
	m.answering = r
	if m.courier.Deliver(r.out, r.effect); m.answering != nil {
		m.answering = nil
		r.Drop()
	}
}

// Unfetched yields the answers that the host has yet to take from the request's mailbox.
func (r *Request) Unfetched(yield func(packet.Packet) bool) {
	m := r.mailbox
	for i, waiting := range m.outbox {
		if waiting.stray || waiting.indication || i == 0 && m.shown && !m.flags.differs(dpm.ReceiveMailbox) {
			continue
		}
		if !yield(packet.Packet{Header: packet.ParseHeader(waiting.out), Data: waiting.out[packet.HeaderSize:]}) {
			return
		}
	}
}

// Drop ends the request without an answer.
func (r *Request) Drop() { r.mailbox.release(r) }

// refuse answers with an error, and tells the journal what a status code cannot.
func (r *Request) refuse(status packet.Status, format string, args ...any) {
	r.mailbox.note(format, args...)
	r.Answer(status, nil)
}
