// Package omb holds the data of the Modbus stack's packets, for both the stack and the
// host. All but [Scan] are from Hilscher's Open Modbus/TCP Protocol API, V2.6.
package omb

// The sizes of a [Config]. The shorter ones leave the rest 0.
const (
	ConfigSize    = 482
	WarmStartSize = 66
	OldestSize    = 62
)

// The values of Config.Mode.
const (
	MessageMode = 0
	IOMode      = 1
)

// WaitForHost is the bit of Config.SystemFlags that keeps the bus off after a start.
const WaitForHost = 1

// The bits of Config.IPFlags that say which fields count.
const (
	HasIP      = 1 << 0
	HasNetmask = 1 << 1
	HasGateway = 1 << 2
	HasMAC     = 1 << 5
)

// The bits of Config.Flags.
const (
	ReadOutputs       = 1 << 0 // functions 1, 3 and 23 read the output image
	LeaveIP           = 1 << 1
	FailSet           = 1 << 2
	FailHold          = 1 << 3
	InputsStartSet    = 1 << 4
	ReportConnections = 1 << 5
	ReadsFeedWatchdog = 1 << 8
	PassStatus        = 1 << 9 // function 7 goes to the host

	AllFlags = 0x33F
)

// Config is the data of packet.ModbusConfigure.
type Config struct {
	SystemFlags   uint32
	Watchdog      uint32 // ms
	ServerSockets uint32
	AnswerTimeout uint32 // 100 ms
	KeepOpen      uint32 // 100 ms
	Mode          uint32

	SendTimeout, ConnectTimeout, CloseTimeout uint32 // ms

	Swap                          uint32
	IPFlags, IP, Netmask, Gateway uint32
	MAC                           [6]byte
	Flags                         uint32
	ProcessWatchdog, IdleTimeout  uint32 // ms
	Registers, Coils              uint16
	_                             [4]byte

	// The objects of function 43.
	Vendor, ProductCode              [64]byte
	Revision                         [16]byte
	URL, Product, Model, Application [64]byte
}

// Connection is the data of packet.ModbusConnection.
type Connection struct {
	Socket          uint32
	Connected, Type uint8
	_               uint16
	IP              uint32
}
