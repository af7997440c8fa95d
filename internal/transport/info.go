package transport

import (
	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// Name is the name of a board or a file, padded with NULs.
type Name [16]byte

// NameOf cuts text to what a Name holds before its last NUL.
func NameOf(text string) (name Name) {
	copy(name[:len(name)-1], text)
	return name
}

func (n Name) String() string { return body.Text(n[:]) }

// BoardInformation is BOARD_INFORMATION, which has no padding.
type BoardInformation struct {
	Error           Result
	Name, Alias     Name
	ID              uint32
	SystemError     dpm.SystemError
	PhysicalAddress uint32
	IRQ             uint32
	IRQEnabled      uint8
	Channels        uint32
	MemorySize      uint32
	System          dpm.SystemInfo
}

// ChannelInformation is CHANNEL_INFORMATION.
type ChannelInformation struct {
	Board, Alias               Name
	DeviceNumber, SerialNumber uint32
	Firmware                   body.Firmware
	Error                      uint32
	Opens, Puts, Gets          uint32
	MailboxSize                uint32
	InputAreas, OutputAreas    uint32
	// HandshakeSize is 1 for a cell of 8 bits and 2 for one of 16.
	HandshakeSize          uint32
	DeviceFlags, HostFlags uint32
	HostCOS, DeviceCOS     uint32
}

// GeneralInfo is the command of [SystemInfo] that asks for a [SystemInformation].
const GeneralInfo = 1

// SystemInformation is SYSTEM_CHANNEL_SYSTEM_INFORMATION.
type SystemInformation struct {
	Error                      dpm.SystemError
	MemorySize, MailboxSize    uint32
	DeviceNumber, SerialNumber uint32
	Opens                      uint32
}

// FileEntry is CIFX_DIRECTORYENTRY as it travels.
type FileEntry struct {
	// List is other than 0 while a listing goes on.
	List uint32
	Name Name
	Type uint8
	_    [3]byte
	Size uint32
}
