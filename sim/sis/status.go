package sis

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/codename"
)

// Status is the first user byte of a reaction.
type Status uint8

// The status bytes. From F0 on they are about the telegram, and no error code follows.
const (
	Done            Status = 0x00
	Failed          Status = 0x01
	ChannelFailed   Status = 0x02 // or a phase switch
	UnknownService  Status = 0xF0
	Unusable        Status = 0xF1
	LengthsDiffer   Status = 0xF2
	BadChecksum     Status = 0xF4
	SequenceChanged Status = 0xF8
)

// String returns the status's name, or else its number.
func (s Status) String() string {
	switch s {
	case Done:
		return "OK"
	case Failed:
		return "FAILED"
	case ChannelFailed:
		return "CHANNEL_FAILED"
	}
	return Code(s).String()
}

// Code says why a service failed: an error code, or a status from F0 to FF, which no
// error code equals. It can stand as an error, so that errors.Is finds it.
type Code uint16

// The error codes. From 2001 to 7005, the first digit is the element.
const (
	ChannelClosed   Code = 0x0001
	BadElement0     Code = 0x0009
	NoIDN           Code = 0x1001
	BadElement1     Code = 0x1009
	TooShort        Code = 0x7002
	TooLong         Code = 0x7003
	ReadOnly        Code = 0x7004
	Protected       Code = 0x7005
	BelowMinimum    Code = 0x7006
	AboveMaximum    Code = 0x7007
	InvalidValue    Code = 0x7008
	OutOfRange      Code = 0x700C
	LengthProtected Code = 0x700D
	LengthFixed     Code = 0x700E
	BadOffset       Code = 0x700F
	Busy            Code = 0x8001
	NoRoute         Code = 0x8002
	NoPhase         Code = 0x8004
	Displaced       Code = 0x800B
	TransferOpen    Code = 0x800C
	Switching       Code = 0xD005
	DriveEnabled    Code = 0xD006
	AxisTurning     Code = 0xD007
)

var codeNames = map[Code]string{
	Code(UnknownService): "UNKNOWN_SERVICE", Code(Unusable): "UNUSABLE", Code(LengthsDiffer): "LENGTHS_DIFFER",
	Code(BadChecksum): "BAD_CHECKSUM", Code(SequenceChanged): "SEQUENCE_CHANGED",

	ChannelClosed: "CHANNEL_CLOSED", BadElement0: "BAD_ELEMENT_0", NoIDN: "NO_IDN", BadElement1: "BAD_ELEMENT_1",
	0x2001: "NO_NAME", 0x4001: "NO_UNIT", 0x5001: "NO_MINIMUM", 0x6001: "NO_MAXIMUM",
	0x2004: "NAME_READ_ONLY", 0x3004: "ATTRIBUTE_READ_ONLY", 0x4004: "UNIT_READ_ONLY", 0x5004: "MINIMUM_READ_ONLY", 0x6004: "MAXIMUM_READ_ONLY",
	TooShort: "TOO_SHORT", TooLong: "TOO_LONG", ReadOnly: "READ_ONLY", Protected: "PROTECTED",
	BelowMinimum: "BELOW_MINIMUM", AboveMaximum: "ABOVE_MAXIMUM", InvalidValue: "INVALID_VALUE", OutOfRange: "OUT_OF_RANGE",
	LengthProtected: "LENGTH_PROTECTED", LengthFixed: "LENGTH_FIXED", BadOffset: "BAD_OFFSET",
	Busy: "BUSY", NoRoute: "NO_ROUTE", NoPhase: "NO_PHASE", Displaced: "DISPLACED", TransferOpen: "TRANSFER_OPEN",
	Switching: "SWITCHING", DriveEnabled: "DRIVE_ENABLED", AxisTurning: "AXIS_TURNING",
}

// ParseCode reads a name as [Code.String] writes it, in any letter case, a number, or
// the hexadecimal digits of a known code as Rexroth prints them, such as 7005 or F4.
func ParseCode(text string) (Code, error) {
	if number, err := strconv.ParseUint(strings.TrimSpace(text), 16, 16); err == nil && codeNames[Code(number)] != "" {
		return Code(number), nil
	}
	return codename.Parse("SIS error", text, codeNames)
}

// String returns the code's name, or else its number.
func (c Code) String() string {
	if name, known := codeNames[c]; known {
		return name
	}
	return c.number()
}

// Error returns the code's name and number.
func (c Code) Error() string {
	if name, known := codeNames[c]; known {
		return fmt.Sprintf("%s (%s)", name, c.number())
	}
	return c.number()
}

func (c Code) number() string {
	if c.IsStatus() {
		return fmt.Sprintf("0x%02X", uint16(c))
	}
	return fmt.Sprintf("0x%04X", uint16(c))
}

// IsStatus reports whether the code travels as the status byte.
func (c Code) IsStatus() bool { return c&^0x0F == Code(UnknownService) }

// IsPassing reports whether the command was not carried out for a reason that may be
// gone in a moment, so that a master sends it again.
func (c Code) IsPassing() bool { return c == Busy || c == Displaced || c == TransferOpen }

func (c Code) isChannel() bool { return c.IsPassing() || c == NoRoute }

// CodeNames returns the names of all codes, in order.
func CodeNames() []string { return slices.Sorted(maps.Values(codeNames)) }
