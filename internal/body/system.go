package body

// Hardware is HW_IDENTIFY_CNF (4.7.2.2).
type Hardware struct {
	DeviceNumber, SerialNumber                uint32
	HwOptions                                 [4]uint16
	DeviceClass                               uint16
	HwRevision, HwCompatibility               uint8
	BootType, ChipType, ChipStep, ROMRevision uint32
}

// License is HW_LICENSE_INFO_CNF (4.7.2.4).
type License struct {
	Flags1, Flags2 uint32
	ID, Flags      uint16
}

// HardwareInfo is HW_HARDWARE_INFO_CNF (4.7.2.6).
type HardwareInfo struct {
	DeviceNumber, SerialNumber   uint32
	HwOptions                    [4]uint16
	Manufacturer, ProductionDate uint16
	License                      License
	DeviceClass                  uint16
	HwRevision, HwCompatibility  uint8
	_                            [20]byte
}

// Firmware is FIRMWARE_IDENTIFY_CNF (4.8.2).
type Firmware struct {
	Version    [4]uint16
	NameLength uint8
	Name       [63]byte
	Year       uint16
	Month, Day uint8
}

// BlockIndex is DPM_GET_BLOCK_INFO_REQ (4.6.3.3).
type BlockIndex struct{ Area, Block uint32 }

// Directions of a block, with the transmission type "DPM" (table 79).
const (
	ToHost   = 0x11
	FromHost = 0x12
)

// BlockInfo is DPM_GET_BLOCK_INFO_CNF (4.6.3.4).
type BlockInfo struct {
	BlockIndex
	Type, Offset, Size uint32
	Flags, Mode, Bit   uint16
	_                  uint16
}

// Flags is DPM_GET_COMFLAG_INFO_CNF, which only the vendor's headers have.
type Flags struct{ Area, Device, Host uint32 }

// StatusRange starts DPM_GET_EXTENDED_STATE_REQ and its answer (4.21.3).
type StatusRange struct{ Offset, Length uint32 }

// Reset is FIRMWARE_RESET_REQ (4.9.3.1).
type Reset struct{ Milliseconds, Mode uint32 }

// Bits of SetMAC.Flags (table 89).
const (
	StoreMAC = 1
	ForceMAC = 2
)

// SetMAC is SET_MAC_ADDR_REQ (4.16.1).
type SetMAC struct {
	Flags uint32
	MAC   [6]byte
	_     [2]byte
}

// Tokens starts GET_PERF_COUNTERS_REQ and its answer (4.22).
type Tokens struct{ Start, Count uint16 }

// Values of Time.Command.
const (
	GetClockState = 1
	GetTime       = 2
	SetTime       = 3
)

// Time is TIME_COMMAND_REQ and its answer (4.24).
type Time struct {
	Command, Data uint32
	_             uint32
}
