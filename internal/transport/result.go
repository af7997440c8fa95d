package transport

import "github.com/netx-sim/netx-sim/sim/packet"

// Result is what a function of the cifX API returns (cifXErrors.h). Any other than
// OK can stand as an error. Functions that send a packet also return its status.
type Result uint32

// The results that occur.
const (
	OK                  Result = 0x00000000
	InvalidBoard        Result = 0x800A0002
	InvalidChannel      Result = 0x800A0003
	InvalidHandle       Result = 0x800A0004
	InvalidParameter    Result = 0x800A0005
	InvalidCommand      Result = 0x800A0006
	InvalidBufferSize   Result = 0x800A0007
	InvalidAccessSize   Result = 0x800A0008
	Failed              Result = 0x800A0009
	NotAvailable        Result = 0x800A0011
	BufferTooShort      Result = 0x800A0012
	NoMoreEntries       Result = 0x800A0014
	NotOpen             Result = 0x800B0032
	DriverNotOpen       Result = 0x800B0034
	NoAccess            Result = 0x800C0010
	NotReady            Result = 0x800C0011
	NotRunning          Result = 0x800C0012
	MailboxFull         Result = 0x800C0016
	NoPacket            Result = 0x800C0019
	MailboxTooShort     Result = 0x800C001A
	ResetTimeout        Result = 0x800C0020
	NotCommunicating    Result = 0x800C0021
	ExchangeFailed      Result = 0x800C0022
	DeviceFailed        Result = 0x800C0025
	LockTimeout         Result = 0x800C0029
	UnlockTimeout       Result = 0x800C002A
	HostReadyTimeout    Result = 0x800C002B
	HostNotReadyTimeout Result = 0x800C002C
	BusOnTimeout        Result = 0x800C002E
	BusOffTimeout       Result = 0x800C002F
)

var resultNames = map[Result]string{
	OK:                  "OK",
	InvalidBoard:        "INVALID_BOARD",
	InvalidChannel:      "INVALID_CHANNEL",
	InvalidHandle:       "INVALID_HANDLE",
	InvalidParameter:    "INVALID_PARAMETER",
	InvalidCommand:      "INVALID_COMMAND",
	InvalidBufferSize:   "INVALID_BUFFERSIZE",
	InvalidAccessSize:   "INVALID_ACCESS_SIZE",
	Failed:              "FUNCTION_FAILED",
	NotAvailable:        "FUNCTION_NOT_AVAILABLE",
	BufferTooShort:      "BUFFER_TOO_SHORT",
	NoMoreEntries:       "NO_MORE_ENTRIES",
	NotOpen:             "DRV_CHANNEL_NOT_INITIALIZED",
	DriverNotOpen:       "DRV_NOT_OPENED",
	NoAccess:            "DEV_DPM_ACCESS_ERROR",
	NotReady:            "DEV_NOT_READY",
	NotRunning:          "DEV_NOT_RUNNING",
	MailboxFull:         "DEV_MAILBOX_FULL",
	NoPacket:            "DEV_GET_NO_PACKET",
	MailboxTooShort:     "DEV_MAILBOX_TOO_SHORT",
	ResetTimeout:        "DEV_RESET_TIMEOUT",
	NotCommunicating:    "DEV_NO_COM_FLAG",
	ExchangeFailed:      "DEV_EXCHANGE_FAILED",
	DeviceFailed:        "DEV_FUNCTION_FAILED",
	LockTimeout:         "DEV_CONFIG_LOCK_TIMEOUT",
	UnlockTimeout:       "DEV_CONFIG_UNLOCK_TIMEOUT",
	HostReadyTimeout:    "DEV_HOST_STATE_SET_TIMEOUT",
	HostNotReadyTimeout: "DEV_HOST_STATE_CLEAR_TIMEOUT",
	BusOnTimeout:        "DEV_BUS_STATE_ON_TIMEOUT",
	BusOffTimeout:       "DEV_BUS_STATE_OFF_TIMEOUT",
}

// Error returns the vendor's name without CIFX_, or else the number.
func (r Result) Error() string {
	if name, known := resultNames[r]; known {
		return name
	}
	return packet.Status(r).String()
}
