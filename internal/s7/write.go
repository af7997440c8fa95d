package s7

import (
	"cmp"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// value is the data that a write brings for one item.
type value struct {
	bytes []byte
	// suits is false if its kind or length is not that of the item.
	suits bool
}

// cutValue takes the item's value and its fill byte off the front of data.
func (item *Item) cutValue(data []byte) (v value, rest []byte, ok bool) {
	if len(data) < dataHeaderSize {
		return v, nil, false
	}
	// After a missing fill byte, the kind stands where the code should.
	code, kind, length := ItemCode(data[0]), data[1], int(be.Uint16(data[2:]))
	if code != 0 && code != Success || unitsPerByte(kind) == 0 {
		return v, nil, false
	}
	size := dataSize(data)
	v.suits = length == item.Size*unitsPerByte(kind) && item.IsBit() == (kind == kindBit)
	// For counters and timers, nodes7 and gos7 each count in the other kind's unit.
	if item.isCounterOrTimer() && (length == item.Size || length == 8*item.Size) {
		size, v.suits = item.Size, true
	}
	if data = data[dataHeaderSize:]; len(data) < size {
		return v, nil, false
	}
	v.bytes = data[:size]
	return v, data[min(size+size%2, len(data)):], true
}

// dataFits reports whether the data is one value for each item. The last may have
// a fill byte too, as it does with gos7.
func (r *Request) dataFits(count int) bool {
	data, ok := r.data, true
	for i := 0; i < count && ok; i++ {
		item := r.Item(i)
		_, data, ok = item.cutValue(data)
	}
	return ok && len(data) == 0
}

func (s *Server) write(r *Request, fault Fault, out []byte) []byte {
	out = r.appendAnswer(out, 0, r.Items, functionWrite, byte(r.Items))
	data := r.data
	for i := range r.Items {
		item := r.Item(i)
		var v value
		v, data, _ = item.cutValue(data) // Parse has checked it
		code := cmp.Or(fault.item(i), item.flaw)
		if code == 0 {
			code = s.writeItem(&item, v)
		}
		out = append(out, byte(code))
	}
	return out
}

func (s *Server) writeItem(item *Item, v value) ItemCode {
	switch cpu := s.config.CPU; {
	case s.config.WriteProtected:
		return AccessDenied
	case !v.suits:
		return SizeMismatch
	case item.IsBit():
		// Set would allocate a sentence for an address that does not exist.
		var bit [1]byte
		if err := cpu.Read(item.Location, bit[:]); err != nil {
			return item.codeFor(err)
		}
		bit[0] = v.bytes[0] & 1
		return item.codeFor(cpu.Set(plcmodel.Value{Address: item.Address, Data: bit[:]}))
	default:
		return item.codeFor(cpu.Write(item.Location, v.bytes))
	}
}
