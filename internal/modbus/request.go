package modbus

// Addresses is how many elements an area can have.
const Addresses = 1 << 16

// CoilOn is the first byte of the value with which WriteCoil sets its coil.
const CoilOn = 0xFF

// Span is a run of elements. Address counts from 0, as on the wire.
type Span struct{ Address, Count int }

// End returns the address after the last element.
func (s Span) End() int { return s.Address + s.Count }

// Request is a read or a write of a table, or both.
type Request struct {
	Function    Function
	Read, Write Span
	// Data is what is written, as on the wire.
	Data []byte
}

// ParseRequest decodes a PDU of at least one byte, or says how a server refuses it.
// The request shares the PDU's bytes.
func ParseRequest(pdu []byte) (Request, Exception) {
	r, rest := Request{Function: Function(pdu[0])}, pdu[1:]
	f, whole := r.Function, true
	if !f.Reads() && !f.Writes() {
		return r, IllegalFunction
	}
	if f.Reads() {
		r.Read, rest, whole = cutSpan(rest)
	}
	switch {
	case f.IsSingle():
		if whole = len(rest) == 4; whole {
			r.Write, r.Data = Span{int(be.Uint16(rest)), 1}, rest[2:]
		}
	case f.Writes():
		r.Write, rest, whole = cutSpan(rest)
		if whole = whole && len(rest) > 0 && int(rest[0]) == len(rest)-1; whole {
			r.Data = rest[1:]
		}
	default:
		whole = whole && len(rest) == 0
	}
	if !whole {
		return r, IllegalValue
	}
	return r, r.Check()
}

func cutSpan(data []byte) (_ Span, rest []byte, ok bool) {
	if len(data) < 4 {
		return Span{}, nil, false
	}
	return Span{int(be.Uint16(data)), int(be.Uint16(data[2:]))}, data[4:], true
}

// CountsFit reports whether each count is within its function's limits.
func (r Request) CountsFit() bool {
	a := r.Function.access()
	fits := func(count, most int) bool { return min(most, 1) <= count && count <= most }
	return fits(r.Read.Count, a.maxRead) && fits(r.Write.Count, a.maxWrite)
}

// Check returns the exception that the request gets from any server.
func (r Request) Check() Exception {
	size := r.Function.Area().Size(r.Write.Count)
	if r.Function.IsSingle() {
		size = 2
	}
	switch {
	case !r.CountsFit() || len(r.Data) != size:
		return IllegalValue
	case r.Function == WriteCoil && (r.Data[0] != CoilOn && r.Data[0] != 0 || r.Data[1] != 0):
		return IllegalValue
	case max(r.Read.End(), r.Write.End()) > Addresses:
		return IllegalAddress
	}
	return 0
}

// Append appends the PDU of a request that has passed Check.
func (r Request) Append(b []byte) []byte {
	f := r.Function
	if b = append(b, byte(f)); f.Reads() {
		b = appendWords(b, r.Read.Address, r.Read.Count)
	}
	switch {
	case f.IsSingle():
		b = appendWords(b, r.Write.Address)
	case f.Writes():
		b = append(appendWords(b, r.Write.Address, r.Write.Count), byte(len(r.Data)))
	}
	return append(b, r.Data...)
}

// ReadSize returns how many bytes of data the answer has.
func (r Request) ReadSize() int { return r.Function.Area().Size(r.Read.Count) }
