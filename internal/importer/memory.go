package importer

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

const (
	// maxAreaSize is in elements, as a scenario's sizes are.
	maxAreaSize = 65536
	bytesInRow  = 16
)

// area is a data block or another area, as the location of its start.
type area = plcmodel.Location

// place is a location whose offset counts bytes, also for counters and timers.
type place = plcmodel.Location

// cell is one byte, of which perhaps only some bits were seen.
type cell struct{ first, now, known byte }

type memory struct {
	cells map[place]cell
	sizes map[area]int
}

func newMemory() memory { return memory{map[place]cell{}, map[area]int{}} }

func areaOf(at plcmodel.Location) area { return area{Area: at.Area, DB: at.DB} }

func endOf(at plcmodel.Location, bytes int) int { return at.Offset + bytes/at.Area.ElementSize() }

// reach makes the area large enough for an access, if it can be.
func (m memory) reach(at plcmodel.Location, bytes int) bool {
	if endOf(at, bytes) > maxAreaSize || at.Area == plcmodel.DB && at.DB == 0 {
		return false
	}
	m.sizes[areaOf(at)] = max(m.sizes[areaOf(at)], endOf(at, bytes))
	return true
}

// exists notes a block of which only that is known: an access ended outside it.
func (m memory) exists(at plcmodel.Location) {
	if at.Area == plcmodel.DB {
		m.reach(areaOf(at), 1)
	}
}

// store returns how many bytes are new, and the values that differ from before.
func (m memory) store(v plcmodel.Value) (added int, changed []plcmodel.Value) {
	differing := map[place]cell{}
	at := v.Address.Location
	at.Offset *= at.Area.ElementSize()
	for _, bits := range v.Data {
		mask := byte(0xFF)
		if v.Address.IsBit() {
			mask, bits = 1<<v.Address.Bit, bits&1<<v.Address.Bit
		}
		c := m.cells[at]
		if c.known == 0 {
			added++
		}
		if (c.now^bits)&c.known&mask != 0 {
			differing[at] = cell{first: bits, known: mask}
		}
		m.cells[at] = cell{first: c.first | bits&^c.known, now: c.now&^mask | bits, known: c.known | mask}
		at.Offset++
	}
	if len(differing) > 0 && v.Address.Area.ElementSize() > 1 {
		return added, []plcmodel.Value{v}
	}
	return added, rowsOf(differing)
}

// firstValues leaves out the zeros, which need no saying.
func (m memory) firstValues() []plcmodel.Value {
	return slices.DeleteFunc(rowsOf(m.cells), func(v plcmodel.Value) bool { return slices.Max(v.Data) == 0 })
}

// rowsOf joins whole bytes that are neighbours, and gives the bits of the others.
func rowsOf(cells map[place]cell) (rows []plcmodel.Value) {
	var next place
	for _, at := range slices.SortedFunc(maps.Keys(cells), comparePlaces) {
		c, address := cells[at], plcmodel.Address{Location: at}
		address.Offset /= at.Area.ElementSize()
		switch last := len(rows) - 1; {
		case c.known != 0xFF:
			rows = append(rows, bitsOf(address, c)...)
			continue
		case at == next && len(rows[last].Data) < bytesInRow:
			rows[last].Data = append(rows[last].Data, c.first)
		default:
			rows = append(rows, plcmodel.Value{Address: address, Data: []byte{c.first}})
		}
		next = at
		next.Offset++
	}
	return rows
}

func comparePlaces(a, b place) int {
	return cmp.Or(cmp.Compare(a.Area, b.Area), cmp.Compare(a.DB, b.DB), cmp.Compare(a.Offset, b.Offset))
}

func bitsOf(address plcmodel.Address, c cell) (bits []plcmodel.Value) {
	address.Width = plcmodel.WidthBit
	for address.Bit = range 8 {
		if c.known>>address.Bit&1 == 1 {
			bits = append(bits, plcmodel.Value{Address: address, Data: []byte{c.first >> address.Bit & 1}})
		}
	}
	return bits
}

// valuesOf writes a lone byte or word as a number. The wire does not tell the types.
func valuesOf(rows []plcmodel.Value) (table map[string]any) {
	for _, v := range rows {
		literal := scenario.Literal(v)
		switch {
		case v.Address.IsBit(), v.Address.Area.ElementSize() > 1:
		case len(v.Data) == 1:
			literal = int64(v.Data[0])
		case len(v.Data) == 2:
			v.Address.Width, literal = plcmodel.WidthWord, int64(binary.BigEndian.Uint16(v.Data))
		}
		if table == nil {
			table = map[string]any{}
		}
		table[v.Address.String()] = literal
	}
	return table
}

func (m memory) blocks() (sizes map[int]int) {
	for a, size := range m.sizes {
		if a.Area == plcmodel.DB && sizes == nil {
			sizes = map[int]int{}
		}
		if a.Area == plcmodel.DB {
			sizes[a.DB] = size
		}
	}
	return sizes
}

func usualSize(a plcmodel.Area) int {
	usual := plcmodel.DefaultSizes()
	return map[plcmodel.Area]int{plcmodel.M: usual.M, plcmodel.I: usual.I, plcmodel.Q: usual.Q, plcmodel.C: usual.C, plcmodel.T: usual.T}[a]
}

func (m memory) largeAreas() scenario.Sizes {
	large := func(a plcmodel.Area) *int {
		if size := m.sizes[area{Area: a}]; size > usualSize(a) {
			return &size
		}
		return nil
	}
	return scenario.Sizes{M: large(plcmodel.M), I: large(plcmodel.I), Q: large(plcmodel.Q), C: large(plcmodel.C), T: large(plcmodel.T)}
}

// codeFor is what the modelled CPU will say to an access.
func (m memory) codeFor(at plcmodel.Location, bytes int) s7.ItemCode {
	switch size := max(m.sizes[areaOf(at)], usualSize(at.Area)); {
	case size == 0:
		return s7.NoSuchObject
	case endOf(at, bytes) > size:
		return s7.OutOfRange
	}
	return s7.Success
}
