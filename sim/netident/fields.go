package netident

import (
	"fmt"
	"net/netip"
)

// The UDP ports.
const (
	// Port is where devices listen.
	Port = 25383
	// MasterPort is where clients usually wait for replies.
	MasterPort = 25384
)

// Version is the only version of the protocol that is known.
const Version = 1000

// Opcode says what a message is.
type Opcode uint32

// The opcodes.
const (
	Identify      Opcode = 1
	IdentifyReply Opcode = 2
	SetIP         Opcode = 3
	SetIPReply    Opcode = 4
)

// String names the opcode.
func (o Opcode) String() string {
	switch o {
	case Identify:
		return "identify"
	case IdentifyReply:
		return "identify reply"
	case SetIP:
		return "set IP"
	case SetIPReply:
		return "set IP reply"
	}
	return fmt.Sprintf("opcode %d", uint32(o))
}

// Flags say which fields of a message are valid.
type Flags uint32

// The flags.
const (
	HasName       Flags = 0x0001
	HasType       Flags = 0x0002
	HasSerial     Flags = 0x0004
	HasMAC        Flags = 0x0008
	HasIP         Flags = 0x0010
	HasMasterPort Flags = 0x0020
	HasMasterIP   Flags = 0x0040
	HasResult     Flags = 0x0080
	// SwitchInHex asks to show the address switch in hexadecimal.
	SwitchInHex Flags = 0x4000
	HasSwitch   Flags = 0x8000
)

// Result is the error code of a reply.
type Result uint32

// Only OK is known from real devices.
const (
	OK Result = 0
	// BadAddress refuses an address that no device can have.
	BadAddress Result = 1
	// AddressUnavailable refuses an address that this device cannot take now.
	AddressUnavailable Result = 2
)

// String gives the number of an error, since real devices may mean another thing by it.
func (r Result) String() string {
	if r == OK {
		return "OK"
	}
	return fmt.Sprintf("error %d", uint32(r))
}

// Identity is what a device says about itself. In a request, the fields whose flags
// are set choose the devices that answer.
type Identity struct {
	// Name has at most 64 bytes, none of them zero.
	Name   string
	Type   uint32
	Serial uint32
	MAC    [6]byte
	// IP is the zero Addr for 0.0.0.0: no address. In a [SetIP] it is the new one.
	IP netip.Addr
	// Switch is the position of the address switch.
	Switch uint32
}
