package body

// The parameter of START_STOP_COMM_REQ and LOCK_UNLOCK_CONFIG_REQ.
const (
	SwitchOn  = 1
	SwitchOff = 2
)

// The lists of GET_SLAVE_HANDLE_REQ (5.2.2.1), which are also the types of the
// bit lists (table 58).
const (
	ConfiguredSlaves = 1
	ActiveSlaves     = 2
	FaultedSlaves    = 3
)

// Exchange is one of the three parts of Handshake.
type Exchange struct {
	Mode, Source   uint8
	ErrorThreshold uint16
}

// Handshake is SET_HANDSHAKE_CONFIG_REQ (4.23.1).
type Handshake struct {
	Input, Output, Sync Exchange
	_                   [2]uint32
}

// IOBlock is DPM_IO_BLOCK_INFO (5.3.2).
type IOBlock struct {
	Block, Type    uint32
	Flags          uint16
	_              uint16
	Offset, Length uint32
}
