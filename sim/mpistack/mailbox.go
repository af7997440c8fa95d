package mpistack

import (
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// Handle implements [rcx.Stack].
func (s *Stack) Handle(r *rcx.Request) {
	switch {
	case r.Cmd != packet.MPIMessage:
		r.Answer(packet.UnknownCommand, nil)
	case !isOneMessage(r.Data):
		r.Answer(packet.InvalidLength, nil)
	case netlink.Message(r.Data).Command() == 0:
		r.Answer(packet.InvalidParameter, nil) // TCP ignores these, but a packet needs its answer
	default:
		s.noteFetched(r)
		s.submit(s.host, r.Data, (*mailboxClient)(r))
	}
}

func (s *Stack) noteFetched(r *rcx.Request) {
	station, ok := netlink.Message(r.Data).Station()
	if !ok {
		return
	}
	for waiting := range r.Unfetched {
		if other, ok := netlink.Message(waiting.Data).Station(); ok && other == station && waiting.Cmd == packet.MPIMessage.Answer() {
			return
		}
	}
	s.host.use(station).unseen = false
}

func isOneMessage(data []byte) bool { return len(data) > 0 && len(netlink.Next(data)) == len(data) }

type mailboxClient rcx.Request

func (c *mailboxClient) Reply(answer []byte, effect *fault.Effect) {
	r := (*rcx.Request)(c)
	if answer == nil {
		r.Drop()
		return
	}
	r.Suffer(effect)
	r.Answer(packet.OK, answer)
}

// Describe implements [rcx.Stack].
func (*Stack) Describe(p packet.Packet, entry *journal.Entry) {
	if p.Cmd&^1 == packet.MPIMessage && isOneMessage(p.Data) {
		netlink.Message(p.Data).Describe(entry)
	}
}
