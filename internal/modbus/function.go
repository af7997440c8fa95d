package modbus

// Function is the first byte of a PDU.
type Function uint8

// The functions that some model serves.
const (
	ReadCoils      Function = 1
	ReadInputs     Function = 2
	ReadRegisters  Function = 3
	ReadInputWords Function = 4
	WriteCoil      Function = 5
	WriteRegister  Function = 6
	ReadStatus     Function = 7
	Diagnostics    Function = 8
	WriteCoils     Function = 15
	WriteRegisters Function = 16
	ReadWrite      Function = 23
	Identify       Function = 43
)

// Area is one of a server's four tables.
type Area uint8

// The areas.
const (
	Coils Area = iota
	Inputs
	Registers
	InputWords
	areaCount
)

// String returns the area's name in a Quantum.
func (a Area) String() string { return [...]string{"%M", "%I", "%MW", "%IW"}[a] }

// IsBits tells coils and inputs from registers.
func (a Area) IsBits() bool { return a < Registers }

// Size returns how many bytes so many elements take.
func (a Area) Size(count int) int {
	if a.IsBits() {
		return (count + 7) / 8
	}
	return 2 * count
}

// access is what a function does to an area. Its limits are in elements.
type access struct {
	area              Area
	maxRead, maxWrite int
}

var accesses = [...]access{
	ReadCoils:      {Coils, 2000, 0},
	ReadInputs:     {Inputs, 2000, 0},
	ReadRegisters:  {Registers, 125, 0},
	ReadInputWords: {InputWords, 125, 0},
	WriteCoil:      {Coils, 0, 1},
	WriteRegister:  {Registers, 0, 1},
	WriteCoils:     {Coils, 0, 1968},
	WriteRegisters: {Registers, 0, 123},
	ReadWrite:      {Registers, 125, 121},
}

func (f Function) access() access {
	if int(f) >= len(accesses) {
		return access{}
	}
	return accesses[f]
}

// Area returns the table that the function reads or writes, if it does.
func (f Function) Area() Area { return f.access().area }

// Reads reports whether the function reads a table.
func (f Function) Reads() bool { return f.access().maxRead > 0 }

// Writes reports whether the function writes a table.
func (f Function) Writes() bool { return f.access().maxWrite > 0 }

// MaxCount returns how many elements a function that only reads, or only writes, can move.
func (f Function) MaxCount() int { return max(f.access().maxRead, f.access().maxWrite) }

// IsSingle reports whether the function writes one element, which has no count.
func (f Function) IsSingle() bool { return f.access().maxWrite == 1 }

// Op returns the function's word in fault rules and in the journal.
func (f Function) Op() string {
	switch {
	case f.Writes():
		return "write"
	case f.Reads():
		return "read"
	case f == ReadStatus, f == Diagnostics, f == Identify:
		return "status"
	}
	return "command"
}
