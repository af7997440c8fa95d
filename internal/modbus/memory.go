package modbus

// Table is the content of an area. Several tables may share their bytes.
type Table struct {
	Bytes []byte
	Count int
}

// NewTable returns a table of zeros.
func NewTable(area Area, count int) Table { return Table{make([]byte, area.Size(count)), count} }

// Memory is what a server reads and writes. Its owner locks it.
type Memory struct {
	// Read and Write are indexed by [Area]. They differ where a client does not
	// read back what it wrote.
	Read, Write [areaCount]Table
	// Swapped keeps registers with their low byte first.
	Swapped bool
}

// Serve carries out a request that has passed its Check, and appends the answer.
// A request that is refused changes nothing.
func (m *Memory) Serve(b []byte, r Request) ([]byte, Exception) {
	area := r.Function.Area()
	source, target := m.Read[area], m.Write[area]
	if r.Read.End() > source.Count || r.Write.End() > target.Count {
		return b, IllegalAddress
	}
	b = r.AppendAnswer(b, nil)
	start := len(b)
	b = append(b, make([]byte, r.ReadSize())...)
	if area.IsBits() {
		copyBits(target.Bytes, r.Write.Address, r.Data, 0, r.Write.Count)
		copyBits(b[start:], 0, source.Bytes, r.Read.Address, r.Read.Count)
	} else {
		m.copyWords(target.Bytes[2*r.Write.Address:2*r.Write.End()], r.Data)
		m.copyWords(b[start:], source.Bytes[2*r.Read.Address:])
	}
	return b, 0
}

func copyBits(to []byte, toBit int, from []byte, fromBit, count int) {
	for i := range count {
		SetBit(to, toBit+i, Bit(from, fromBit+i))
	}
}

func (m *Memory) copyWords(to, from []byte) {
	if copy(to, from); m.Swapped {
		Swap(to)
	}
}
