package drivemodel

import (
	"slices"

	"github.com/netx-sim/netx-sim/sim/sis"
)

// A segment's offset counts from the list's header, so the first entry is at 4.

// isBoundary reports whether an offset lies between two entries, or two words of the header.
func (p *parameter) isBoundary(offset int) bool {
	if offset < sis.ListHeaderSize {
		return offset%2 == 0
	}
	return (offset-sis.ListHeaderSize)%p.attribute.Size == 0
}

func (p *parameter) checkSegment(a sis.Access) sis.Code {
	switch {
	case a.Element != sis.ElementValue, !p.attribute.List, !p.isBoundary(a.Offset), !p.isBoundary(a.Offset + a.Count):
		return sis.BadOffset
	case a.Count == 0:
		return sis.TooShort
	}
	return 0
}

// readSegment ends where the list does.
func (p *parameter) readSegment(d *Drive, a sis.Access) ([]byte, sis.Code) {
	if code := p.checkSegment(a); code != 0 {
		return nil, code
	}
	list := p.current(d)
	if a.Offset >= len(list) {
		return nil, sis.BadOffset
	}
	return list[a.Offset:min(a.Offset+a.Count, len(list))], 0
}

// writeSegment changes the list's length, if it may, by a write to the header or at the end.
func (p *parameter) writeSegment(a sis.Access, data []byte, mayResize bool) sis.Code {
	switch code := p.checkSegment(a); {
	case code != 0:
		return code
	case len(data) < a.Count:
		return sis.TooShort
	case len(data) > a.Count:
		return sis.TooLong
	case a.Offset > sis.ListHeaderSize+len(p.value):
		return sis.BadOffset
	}
	// The largest length in the header is not the master's to change, and is passed over.
	entries := data[min(max(sis.ListHeaderSize-a.Offset, 0), len(data)):]
	from := max(a.Offset-sis.ListHeaderSize, 0)
	length := max(len(p.value), from+len(entries))
	if a.Offset == 0 {
		length = int(le.Uint16(data))
	}
	switch {
	case length != len(p.value) && !mayResize:
		return sis.LengthFixed
	case length > p.capacity, from+len(entries) > length:
		return sis.TooLong
	case length%p.attribute.Size != 0:
		return sis.BadOffset
	}
	code := p.checkLimits(entries)
	if code == 0 {
		p.resize(length)
		copy(p.value[from:], entries)
	}
	return code
}

// resize fills new entries with zeros.
func (p *parameter) resize(length int) {
	kept := min(length, len(p.value))
	p.value = slices.Grow(p.value[:kept], length-kept)[:length]
	clear(p.value[kept:])
}
