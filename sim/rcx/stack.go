package rcx

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// ConfigFile is the file in a channel's folder that configures its stack.
const ConfigFile = "NETXSIM.NXD"

// Stack is the firmware of one communication channel. The kernel does what all
// stacks share: flags, mailboxes, the common services, images and the watchdog.
//
// Except for Describe, the methods are called with the [Core] locked and must not
// block. A stack waits with a [Timer], or on a goroutine of its own that locks the
// core when it comes back. It may be started and stopped any number of times.
type Stack interface {
	// Firmware says what the stack is.
	Firmware() Firmware
	// CheckConfig says why Start would refuse this content of [ConfigFile].
	CheckConfig(file []byte) error
	// Start brings the stack up with its bus off. file is nil if there is no ConfigFile.
	Start(channel *Channel, file []byte) (Setup, error)
	// Stop ends what Start began. The bus is off by then.
	Stop()
	// SetBus allows or forbids network traffic. Turning it off must end all
	// requests that wait for the network.
	SetBus(on bool)
	// Handle takes a packet that the kernel does not know, or a response to an
	// indication. It must end the request once, now or later.
	Handle(request *Request)
	// Exchange is one bus cycle: it sends output and fills input, and returns how
	// long that keeps the bus busy. It is called only while the bus is on.
	Exchange(output, input []byte) time.Duration
	// Describe fills in the journal's entry for a packet, if it is one of the stack's own.
	Describe(p packet.Packet, entry *journal.Entry)
}

// Firmware is what a stack, or the operating system, reports about itself.
type Firmware struct {
	// Name has at most 63 ASCII characters.
	Name string
	// Version is major, minor, build and revision.
	Version [4]uint16
	Date    time.Time
	// CommunicationClass and ProtocolClass are those of tables 23 and 24. A
	// firmware file picks its stack by ProtocolClass.
	CommunicationClass, ProtocolClass uint16
}

// Span is the part of a process image that is in use.
type Span struct{ Offset, Length int }

func (s Span) end() int { return s.Offset + s.Length }

// Setup is what a started stack needs from the kernel.
type Setup struct {
	Input, Output Span
	// OnDemand adds a bus cycle to each handshake of the host, for a bus that takes no time.
	OnDemand bool
}

// Network is a stack's view of its bus.
type Network struct {
	// Communicating is set while the stack reaches at least one partner.
	Communicating bool
	// Slaves are the partners that a master is configured for.
	Slaves []Slave
	// InfoID names the layout of Slave.Info.
	InfoID uint32
	// Status is the stack's own part of the extended status, at most 172 bytes.
	Status []byte
}

// Slave is one partner on the bus.
type Slave struct {
	// Address is the slave's place in the bit lists, 0 to 127.
	Address         int
	Active, Faulted bool
	// Info is what the host gets as the slave's connection information.
	Info []byte
}
