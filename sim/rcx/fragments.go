package rcx

import (
	"slices"

	"github.com/netx-sim/netx-sim/sim/packet"
)

// maxAssembled limits the data of a request that arrives in fragments.
const maxAssembled = 8 << 10

// fragments is the one fragmented transfer that a mailbox can have (section 4.1.7).
type fragments struct {
	active bool
	toHost bool
	cmd    packet.Cmd
	lastID uint32
	data   []byte // received so far, or still to send
}

// whole reports whether r is now a complete request. If not, it has been answered.
func (f *fragments) whole(r *Request) bool {
	sequence := r.Sequence()
	if sequence == packet.Single || r.Cmd.IsAnswer() || r.mailbox.kernel.services[r.Cmd].ownSequence {
		return true
	}
	r.sequence = sequence
	switch {
	case sequence == packet.Last && r.Len == 0:
		*f = fragments{} // the host aborts
		r.Answer(packet.OK, nil)
	case sequence == packet.First:
		*f = fragments{active: true, cmd: r.Cmd}
		return f.receive(r)
	case !f.active || f.cmd != r.Cmd:
		f.fail(r, packet.OutOfSequence, "a fragment of %s came without a first one", r.Cmd)
	case r.ID != f.lastID+1:
		f.fail(r, packet.OutOfSequence, "the fragment has ulId %d, but %d comes next", r.ID, f.lastID+1)
	case !f.toHost:
		return f.receive(r)
	case sequence == packet.Middle:
		r.Answer(packet.OK, f.next(r))
	default:
		f.fail(r, packet.OutOfSequence, "the rest of an answer is asked for with ulExt 0xC0")
	}
	return false
}

func (f *fragments) receive(r *Request) (whole bool) {
	if len(f.data)+len(r.Data) > maxAssembled {
		f.fail(r, packet.OutOfMemory, "a request in fragments has at most %d bytes", maxAssembled)
		return false
	}
	f.lastID, f.data = r.ID, append(f.data, r.Data...)
	if r.sequence != packet.Last {
		r.Answer(packet.OK, nil)
		return false
	}
	r.Data, r.Len = f.data, uint32(len(f.data))
	*f = fragments{}
	return true
}

// split starts an answer that is too long for the mailbox, and returns its first part.
func (f *fragments) split(r *Request, data []byte) []byte {
	*f = fragments{active: true, toHost: true, cmd: r.Cmd, data: slices.Clone(data)}
	r.sequence = packet.First
	return f.next(r)
}

func (f *fragments) next(r *Request) []byte {
	part := f.data[:min(len(f.data), r.mailbox.room())]
	f.lastID, f.data = r.ID, f.data[len(part):]
	if len(f.data) == 0 {
		*f, r.sequence = fragments{}, packet.Last
	}
	return part
}

func (f *fragments) fail(r *Request, status packet.Status, format string, args ...any) {
	*f, r.sequence = fragments{}, packet.Last
	r.refuse(status, format, args...)
}
