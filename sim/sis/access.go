package sis

// The most data in one telegram of a parameter service. Both leave room for the longest
// dynamic header within 255 bytes.
const (
	MaxRead  = 236
	MaxWrite = 234
)

// Element is one of the seven parts of a parameter.
type Element uint8

// The elements.
const (
	ElementIDN Element = iota + 1 // writing it returns the data status
	ElementName
	ElementAttribute
	ElementUnit
	ElementMinimum
	ElementMaximum
	ElementValue
)

// Missing returns the code for a parameter that lacks the element.
func (e Element) Missing() Code { return Code(e)<<12 | 0x001 }

// ReadOnly returns the code for a write to an element that never takes one.
func (e Element) ReadOnly() Code { return Code(e)<<12 | 0x004 }

// The data status of a command parameter.
const (
	CommandIdle        = 0x0
	CommandDone        = 0x3
	CommandInterrupted = 0x5
	CommandRunning     = 0x7
	CommandFailed      = 0xF
)

const (
	bitLast      = 1 << 2
	shiftElement = 3
	accessSize   = 5
	segmentSize  = 4
)

// Access is the header of a parameter service's user data.
type Access struct {
	Element Element
	// More is set on every part of a long write but the last.
	More bool
	// Device is the drive's address once more.
	Device uint8
	// Type is 0 for a drive's parameter; 1 and 2 are those of a control.
	Type uint8
	IDN  IDN
	// Offset and Count are bytes, also where the wire has words. Only segments have them.
	Offset, Count int
}

// ParseAccess splits the user data of a command into its header and the data to write.
// It reports false if that is too short, or if s is no parameter service.
func ParseAccess(s Service, data []byte) (a Access, rest []byte, ok bool) {
	if !s.Reads() && !s.Writes() || len(data) < accessSize || s.IsSegment() && len(data) < accessSize+segmentSize {
		return a, nil, false
	}
	a = Access{
		Element: Element(data[0] >> shiftElement & 7), More: data[0]&bitLast == 0,
		Device: data[1], Type: data[2], IDN: IDN(le.Uint16(data[3:])),
	}
	if rest = data[accessSize:]; s.IsSegment() {
		a.Offset, a.Count, rest = int(le.Uint16(rest)), int(le.Uint16(rest[2:]))*s.countUnit(), rest[segmentSize:]
	}
	return a, rest, true
}

func (s Service) countUnit() int {
	if s.IsDialect() {
		return 2
	}
	return 1
}

// Command returns the user data of a command of service s.
func (a Access) Command(s Service, data []byte) []byte {
	command := le.AppendUint16([]byte{a.control(), a.Device, a.Type}, uint16(a.IDN))
	if s.IsSegment() {
		command = le.AppendUint16(le.AppendUint16(command, uint16(a.Offset)), uint16(a.Count/s.countUnit()))
	}
	return append(command, data...)
}

// Reply returns the user data of a good reaction. More says whether a read goes on.
func (a Access) Reply(data []byte) []byte {
	return append([]byte{byte(Done), a.control(), a.Device}, data...)
}

func (a Access) control() byte { return byte(a.Element)<<shiftElement | bitIf(!a.More, bitLast) }
