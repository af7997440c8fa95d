package sis

import "fmt"

// Service says what a command asks for.
type Service uint8

// The general services and those for parameters.
const (
	Identify     Service = 0x00
	Cancel       Service = 0x01
	SetUp        Service = 0x03
	Batch        Service = 0x04 // a list of services
	Read         Service = 0x10
	ReadSegment  Service = 0x11
	ReadPhase    Service = 0x12
	SwitchPhase  Service = 0x1D
	WriteSegment Service = 0x1E
	Write        Service = 0x1F
)

// The dialect of ECODRIVE and IndraDrive. Its segments are counted in words.
const (
	DriveRead         Service = 0x80
	DriveReadSegment  Service = 0x81
	DriveWriteSegment Service = 0x8E
	DriveWrite        Service = 0x8F
)

var serviceNames = map[Service]string{
	Identify: "IDENTIFY", Cancel: "CANCEL", SetUp: "SET_UP", Batch: "BATCH",
	Read: "READ", ReadSegment: "READ_SEGMENT", WriteSegment: "WRITE_SEGMENT", Write: "WRITE",
	ReadPhase: "READ_PHASE", SwitchPhase: "SWITCH_PHASE",
	DriveRead: "DRIVE_READ", DriveReadSegment: "DRIVE_READ_SEGMENT", DriveWriteSegment: "DRIVE_WRITE_SEGMENT", DriveWrite: "DRIVE_WRITE",
}

// String returns the service's name, or else its number.
func (s Service) String() string {
	if name, known := serviceNames[s]; known {
		return name
	}
	return fmt.Sprintf("0x%02X", uint8(s))
}

// Reads reports whether the service reads a parameter or a segment of one.
func (s Service) Reads() bool {
	return s == Read || s == ReadSegment || s == DriveRead || s == DriveReadSegment
}

// Writes reports whether the service writes a parameter or a segment of one.
func (s Service) Writes() bool {
	return s == Write || s == WriteSegment || s == DriveWrite || s == DriveWriteSegment
}

// IsSegment reports whether the service takes an offset and a count.
func (s Service) IsSegment() bool {
	return s == ReadSegment || s == WriteSegment || s == DriveReadSegment || s == DriveWriteSegment
}

// IsDialect reports whether the service is one of 80, 81, 8E and 8F.
func (s Service) IsDialect() bool { return s >= DriveRead && (s.Reads() || s.Writes()) }

func (s Service) isPhase() bool { return s == ReadPhase || s == SwitchPhase }

func (s Service) hasSubservice() bool { return s == Identify || s == SetUp }

// echoed is how many bytes of a command's user data a reaction repeats after its status.
func (s Service) echoed() int {
	switch {
	case s.Reads(), s.Writes(), s.hasSubservice():
		return 2
	case s == Cancel:
		return 1
	}
	return 0
}

// Reply returns the user data of a reaction: the status, what the service repeats of the
// command's user data, and the rest.
func (s Service) Reply(status Status, command []byte, rest ...byte) []byte {
	data := append([]byte{byte(status)}, command[:min(s.echoed(), len(command))]...)
	return append(data, rest...)
}

// Refusal returns the user data of a reaction that reports code. phase is sent only by
// the phase services.
func (s Service) Refusal(code Code, command []byte, phase uint8) []byte {
	if code.IsStatus() {
		return s.Reply(Status(code), command)
	}
	header := make([]byte, s.echoed())
	copy(header, command)
	number := le.AppendUint16(nil, uint16(code))
	switch {
	case s.isPhase():
		return s.Reply(ChannelFailed, header, phase, number[0], number[1])
	case code.isChannel():
		return s.Reply(ChannelFailed, header, number...)
	case s.hasSubservice():
		return s.Reply(Failed, header, number[0])
	}
	return s.Reply(Failed, header, number...)
}
