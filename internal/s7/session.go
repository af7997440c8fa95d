package s7

// setupSize is that of the parameters: f0 00, two numbers of parallel jobs, PDU size.
const setupSize = 8

// Session is one connection to the CPU.
type Session struct {
	server  *Server
	offered int
	pduSize int // 0 until the setup
	unsent  unsent
	refusal string
	closed  bool
}

// Fault is what to answer in place of carrying a request out. The zero Fault is none.
type Fault struct {
	// Error refuses the whole request, in the header.
	Error Error
	// Items fails items of a read or write, by position. An item with 0, or past
	// the end of the slice, is carried out.
	Items []ItemCode
	// FailedLength is the length that the failed items of a read state, without data.
	FailedLength int
	// Cut, if set, says how many bytes of each item a read gives.
	Cut func(size int) int
}

func (f Fault) item(i int) ItemCode {
	if i < len(f.Items) {
		return f.Items[i]
	}
	return 0
}

// Close gives the connection back to the CPU, once. Requests that came before it
// can still be answered.
func (s *Session) Close() {
	if !s.closed {
		s.closed = true
		s.server.connections--
	}
}

// Handle carries out a request and appends the answer to out, which must not
// overlap it. Bytes that fail [IsPDU] get no answer: out comes back as it was.
func (s *Session) Handle(pdu, out []byte) []byte {
	r := Parse(pdu)
	return s.Answer(&r, Fault{}, out)
}

// Answer is [Session.Handle] for a request that has been parsed, and with a fault.
func (s *Session) Answer(r *Request, fault Fault, out []byte) []byte {
	s.refusal = ""
	switch {
	case r.size == 0:
		s.refusal = r.flaw
		return out
	case fault.Error != 0:
		return r.appendRefusal(out, fault.Error)
	case s.pduSize > 0 && r.size > s.pduSize:
		return s.refuse(r, OverPDUSize, "the request is longer than the negotiated PDU size", out)
	case r.flaw != "":
		return s.refuse(r, NotProvided, r.flaw, out)
	case r.Op == Setup:
		return s.setUp(r, out)
	case s.pduSize == 0:
		return s.refuse(r, NotProvided, "the first request must be the setup, which negotiates the PDU size", out)
	case r.Op == Read:
		return s.read(r, fault, out)
	case r.Op == Write:
		return s.server.write(r, fault, out)
	case r.userData:
		return s.answerUserData(r, out)
	}
	return s.changeMode(r, out)
}

// Refusal says why the last request was refused or got no answer, for the journal.
// It is empty if the answer's own code says all there is to say.
func (s *Session) Refusal() string { return s.refusal }

func (s *Session) refuse(r *Request, code Error, why string, out []byte) []byte {
	s.refusal = why
	return r.appendRefusal(out, code)
}

func (s *Session) setUp(r *Request, out []byte) []byte {
	const jobs = 1
	size := min(int(be.Uint16(r.params[setupSize-2:])), s.offered)
	if size < minPDUSize {
		return s.refuse(r, OverPDUSize, "the setup asks for a PDU size below 40", out)
	}
	s.pduSize = size
	return r.appendAnswer(out, 0, 0, functionSetup, 0, 0, jobs, 0, jobs, byte(size>>8), byte(size))
}
