package s7

// Op says what a request asks for. Its text stands in the journal.
type Op string

// The operations. A request for anything else has the empty Op.
const (
	Setup    Op = "setup"
	Read     Op = "read"
	Write    Op = "write"
	Stop     Op = "stop"
	Start    Op = "start"
	Status   Op = "status" // any system status list
	Clock    Op = "clock"
	Blocks   Op = "blocks"
	Password Op = "password"
)

// Request is a view of one PDU, valid for as long as those bytes are.
type Request struct {
	Op Op
	// Items counts the items of a read or write. It is 0 if the request is malformed.
	Items int

	// flaw says why the request cannot be carried out by any CPU.
	flaw         string
	size         int // 0 if the bytes are no PDU
	reference    uint16
	userData     bool
	params, data []byte
}

// Parse describes any bytes, without allocating.
func Parse(pdu []byte) Request {
	if !IsPDU(pdu) {
		return Request{flaw: "the data is no S7 PDU, which starts with 0x32 and has at least 10 bytes"}
	}
	r := Request{size: len(pdu), reference: be.Uint16(pdu[offReference:])}
	var whole bool
	r.params, r.data, whole = split(pdu)
	switch pduType := pdu[offType]; {
	case pduType != typeJob && pduType != typeUserData:
		r.flaw = "the PDU is neither a job nor user data"
	case !whole:
		r.flaw = "the lengths in the header do not add up to the PDU's"
	case len(r.params) == 0:
		r.flaw = "the PDU has no parameters"
	case pduType == typeUserData:
		r.flaw = r.parseUserData()
	default:
		r.flaw = r.parseJob()
	}
	return r
}

func jobOp(function byte) Op {
	switch function {
	case functionSetup:
		return Setup
	case functionRead:
		return Read
	case functionWrite:
		return Write
	case functionStop:
		return Stop
	case functionControl:
		return Start
	}
	return ""
}

func (r *Request) parseJob() (flaw string) {
	r.Op = jobOp(r.params[0])
	switch {
	case r.Op == "":
		return "the CPU does not provide this function"
	case r.Op != Write && len(r.data) > 0:
		return "the job has data, but only a write takes any"
	case r.Op == Read, r.Op == Write:
		return r.parseItems()
	case r.Op == Setup && len(r.params) != setupSize:
		return "the parameters of a setup must have 8 bytes"
	case r.Op != Setup && !namesProgram(r.params):
		r.Op = ""
		return "the CPU provides no service but P_PROGRAM"
	}
	return ""
}
