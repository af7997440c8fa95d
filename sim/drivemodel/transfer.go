package drivemodel

import "github.com/netx-sim/netx-sim/sim/sis"

// transfer is a read or write that takes several telegrams. A read hands out the value
// as it was at the start, and a write changes nothing before its last part.
type transfer struct {
	sender  uint8
	service sis.Service
	access  sis.Access // with More unset
	data    []byte     // still to send, or received so far
}

// access serves the eight parameter services.
func (s *session) access(sender uint8, service sis.Service, command []byte) []byte {
	a, data, ok := sis.ParseAccess(service, command)
	if !ok || service.Reads() && len(data) > 0 {
		return service.Reply(sis.Unusable, command)
	}
	more := a.More
	a.More = false
	t := s.transfer
	switch {
	case t == nil:
		t = &transfer{sender: sender, service: service, access: a}
	case t.sender == sender && t.service == service && t.access == a:
	case service.IsDialect():
		return service.Refusal(sis.TransferOpen, command, 0)
	default:
		s.transfer = nil
		return service.Reply(sis.SequenceChanged, command)
	}
	s.transfer = nil
	answer, code := s.advance(t, data, more)
	if code != 0 {
		return service.Refusal(code, command, 0)
	}
	a.More = service.Reads() && s.transfer != nil
	return a.Reply(answer)
}

// advance carries out one telegram of t, and keeps t if another is due.
func (s *session) advance(t *transfer, data []byte, more bool) ([]byte, sis.Code) {
	p := s.drive.parameters[t.access.IDN]
	switch {
	case p == nil || t.access.Type != 0:
		return nil, sis.NoIDN
	case t.service.Reads():
		return s.read(t, p)
	case t.access.Element == sis.ElementIDN && !t.service.IsSegment():
		return dataStatus(p, t.access.IDN, data)
	}
	return nil, s.write(t, p, data, more)
}

func (s *session) read(t *transfer, p *parameter) (part []byte, code sis.Code) {
	switch {
	case t.data != nil:
	case t.service.IsSegment():
		t.data, code = p.readSegment(s.drive, t.access)
	default:
		t.data, code = p.read(s.drive, t.access.Element)
	}
	switch {
	case len(t.data) <= sis.MaxRead:
		return t.data, code
	case t.service == sis.ReadSegment:
		return nil, sis.TooLong // it has no follow-up telegrams
	}
	part, t.data, s.transfer = t.data[:sis.MaxRead], t.data[sis.MaxRead:], t
	return part, 0
}

func (s *session) write(t *transfer, p *parameter, data []byte, more bool) sis.Code {
	d := s.drive
	if code := p.checkWritable(t.access.Element, d.phases.current); code != 0 {
		return code
	}
	switch {
	case t.service.IsSegment() && more:
		return sis.Code(sis.Unusable) // it has no follow-up telegrams
	case t.service.IsSegment():
		return p.writeSegment(t.access, data, !t.service.IsDialect())
	case len(t.data)+len(data) > p.largest():
		return sis.TooLong
	}
	if t.data = append(t.data, data...); more {
		s.transfer = t
		return 0
	}
	return p.write(d, t.data)
}

// dataStatus takes the request with the IDN as its data, as the specification has it, and
// without, as a real master sends it.
func dataStatus(p *parameter, idn sis.IDN, data []byte) ([]byte, sis.Code) {
	if len(data) > 0 && (len(data) != 2 || sis.IDN(le.Uint16(data)) != idn) {
		return nil, sis.BadElement1
	}
	return le.AppendUint16(nil, p.status), 0
}
