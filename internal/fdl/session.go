// Package fdl is the gateway's FDL task, through which a client such as libnodave
// runs the MPI transport itself and sends S7 PDUs to the stations. The layouts are
// those that libnodave sends and accepts.
package fdl

import (
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/mpistack"
)

// Client is the far end of a session. It must not keep the bytes.
type Client interface {
	// Send sends a frame that no fault touches.
	Send(frame []byte)
	// Reply ends a request, as [mpistack.Client] says.
	Reply(answer []byte, effect *fault.Effect)
	// Note tells the journal why something was refused.
	Note(format string, args ...any)
}

// Session is the links of one TCP connection. It is used on the core.
type Session struct {
	Stack *mpistack.Stack
	// CPU returns the PDU server of a station that the stack reaches.
	CPU    func(station int) *s7.Server
	Client Client

	links      map[linkKey]*link
	spare      []*exchange
	frame, pdu []byte
}

// Handle takes one command to the FDL task, and keeps no reference to it.
func (s *Session) Handle(m netlink.Message) {
	body := m.Body()
	switch command := m.Command(); {
	case command == sendData:
		s.carry(m)
	case command == liveList:
		s.answer(m, s.stations())
	case command != activateSAP && command != deactivateSAP:
		s.refuse(m, netlink.BadCommand, "the FDL task has no command 0x%02X", byte(command))
	case len(body) == 0:
		s.refuse(m, netlink.BadSize, "the command names no SAP")
	default:
		if command == deactivateSAP {
			s.closeLinks(func(key linkKey) bool { return key.sap == body[0] })
		}
		s.answer(m, []byte{body[0], 0}) // each connection has SAPs of its own, so none is taken
	}
}

// stations is the body of the live list: 8 bytes, then one for each address.
func (s *Session) stations() []byte {
	const active, absent = 0x30, 0xFF
	list := []byte{0, 0, 0, 0, 0, netlink.MaxStation + 1, 0x0A, 0x02}
	for address := range netlink.MaxStation + 1 {
		if address == s.Stack.Parameters().Address || s.Stack.Reach(address) == 0 {
			list = append(list, active)
		} else {
			list = append(list, absent)
		}
	}
	return list
}

func (s *Session) answer(m netlink.Message, body []byte) {
	s.frame = append(m.AppendAnswerHeader(s.frame[:0], netlink.OK, len(body)), body...)
	s.Client.Reply(s.frame, nil)
}

func (s *Session) refuse(m netlink.Message, code netlink.Code, format string, args ...any) {
	s.Client.Note(format, args...)
	if m.Command() == sendData && len(m.Body()) >= requestSize {
		s.frame = appendConfirmation(s.frame[:0], m, code)
	} else {
		s.frame = m.AppendAnswerHeader(s.frame[:0], code, 0)
	}
	s.Client.Reply(s.frame, nil)
}

// Close gives the session's connections back to the CPUs.
func (s *Session) Close() { s.closeLinks(func(linkKey) bool { return true }) }

func (s *Session) closeLinks(wanted func(linkKey) bool) {
	for key, l := range s.links {
		if wanted(key) {
			l.session.Close()
			delete(s.links, key)
		}
	}
}
