package fdl

import (
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/fault"
)

const (
	// maxPDU is what fits a frame whose length is one byte.
	maxPDU = 240
	// maxJoined is the longest PDU that is put together from parts.
	maxJoined = 2048
)

type linkKey struct{ sap, station byte }

// link is a connection of the MPI transport.
type link struct {
	session  *s7.Session
	sequence byte // of the station's next data frame
	joined   []byte
}

// nextSequence counts as libnodave does: 0, 1 ... 255, 1.
func (l *link) nextSequence() byte {
	current := l.sequence
	l.sequence = max(current+1, 1)
	return current
}

func (s *Session) carry(m netlink.Message) {
	payload, ok := payloadOf(m)
	if !ok {
		s.refuse(m, netlink.BadSize, "the frame has no payload, or not as much as it states")
		return
	}
	key := linkKey{m.Body()[offHostSAP], m.Body()[offStation]}
	switch l, kind := s.links[key], payload[0]; {
	case kind == connect:
		s.connect(m, key)
	case kind == disconnect:
		s.closeLinks(func(other linkKey) bool { return other == key })
		s.newExchange(m, nil, nil).start(fault.Operation{Op: string(netlink.Disconnect), Station: int(key.station)})
	case l == nil:
		s.refuse(m, netlink.ConRS, "SAP 0x%02X has no link to station %d", key.sap, key.station)
	case kind == confirmLink:
		s.confirm(m)
		s.Client.Reply(s.indication(m, payload[:min(len(payload), 2)], nil), nil)
	case kind == acknowledge:
		s.Client.Reply(s.confirmation(m, netlink.OK), nil)
	case kind != data && kind != dataPart || len(payload) < dataHeaderSize:
		s.refuse(m, netlink.ConIV, "the MPI transport has no frame [% .8x]", payload)
	default:
		s.receive(m, l, payload)
	}
}

func (s *Session) connect(m netlink.Message, key linkKey) {
	s.closeLinks(func(other linkKey) bool { return other == key })
	if code := netlink.Code(s.Stack.Reach(int(key.station))); code != netlink.OK {
		s.refuse(m, code, "station %d cannot be called: %s", key.station, code.Meaning())
		return
	}
	session, err := s.CPU(int(key.station)).Open(maxPDU)
	if err != nil {
		s.refuse(m, netlink.ConRR, "station %d cannot be called: %v", key.station, err)
		return
	}
	if s.links == nil {
		s.links = map[linkKey]*link{}
	}
	s.links[key] = &link{session: session}
	s.confirm(m)
	s.Client.Reply(s.indication(m, connected, nil), nil)
}

func (s *Session) receive(m netlink.Message, l *link, payload []byte) {
	pdu := append(l.joined, payload[dataHeaderSize:]...) //nolint:gocritic // joined is set below
	switch l.joined = pdu[:0]; {
	case len(pdu) > maxJoined:
		s.refuse(m, netlink.ConIV, "the parts of a PDU add up to more than %d bytes", maxJoined)
	case payload[0] == dataPart:
		l.joined = pdu
		s.confirm(m)
		s.Client.Reply(s.acknowledgement(m), nil)
	case !s7.IsPDU(pdu):
		s.refuse(m, netlink.RejPDU, "the data is no S7 PDU, which starts with 32 and has at least 10 bytes: % .16x", pdu)
	default:
		s.newExchange(m, l, pdu).ask()
	}
}

func (s *Session) confirm(m netlink.Message) { s.Client.Send(s.confirmation(m, netlink.OK)) }

func (s *Session) confirmation(m netlink.Message, code netlink.Code) []byte {
	s.frame = appendConfirmation(s.frame[:0], m, code)
	return s.frame
}

func (s *Session) acknowledgement(m netlink.Message) []byte {
	return s.indication(m, []byte{acknowledge, 1, m.Body()[requestSize+1]}, nil)
}

func (s *Session) indication(m netlink.Message, header, pdu []byte) []byte {
	s.frame = appendIndication(s.frame[:0], m, byte(s.Stack.Parameters().Address), header, pdu)
	return s.frame
}
