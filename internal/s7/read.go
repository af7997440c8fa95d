package s7

import (
	"cmp"
	"slices"
)

func (s *Session) read(r *Request, fault Fault, out []byte) []byte {
	if r.fullAnswerSize() > s.pduSize {
		return s.refuse(r, OverPDUSize, "the answer would be longer than the negotiated PDU size", out)
	}
	header := len(out)
	out = r.appendAnswer(out, 0, 0, functionRead, byte(r.Items))
	data := len(out)
	for i := range r.Items {
		if (len(out)-data)%2 != 0 {
			out = append(out, 0)
		}
		item := r.Item(i)
		out = s.server.readItem(&item, fault.item(i), &fault, out)
	}
	be.PutUint16(out[header+offDataLength:], uint16(len(out)-data))
	return out
}

// fullAnswerSize is the size of the answer to a read in which no item fails.
func (r *Request) fullAnswerSize() int {
	size := answerHeaderSize + itemsStart
	for i := range r.Items {
		size += size%2 + dataHeaderSize + r.Item(i).Size
	}
	return size
}

func (s *Server) readItem(item *Item, injected ItemCode, fault *Fault, out []byte) []byte {
	code := cmp.Or(injected, item.flaw)
	if code == 0 {
		if fault.Cut != nil {
			item.Size = max(fault.Cut(item.Size)/item.Area.ElementSize(), 1) * item.Area.ElementSize()
		}
		full := slices.Grow(appendDataHeader(out, Success, item.kind, item.Size), item.Size)
		value := full[len(full):][:item.Size]
		if code = item.codeFor(s.config.CPU.Read(item.Location, value)); code == Success {
			if item.IsBit() {
				value[0] = value[0] >> item.Bit & 1
			}
			return full[:len(full)+item.Size]
		}
	}
	// Without a fault the length is 0: nodes7 skips that many bytes to reach the next item.
	return be.AppendUint16(append(out, byte(code), 0), uint16(fault.FailedLength))
}
