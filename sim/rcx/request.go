package rcx

import (
	"github.com/netx-sim/netx-sim/sim/journal"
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
	m.post(r, journal.Answer, answer)
}

// Drop ends the request without an answer.
func (r *Request) Drop() { r.mailbox.release(r) }

// refuse answers with an error, and tells the journal what a status code cannot.
func (r *Request) refuse(status packet.Status, format string, args ...any) {
	r.mailbox.note(format, args...)
	r.Answer(status, nil)
}
