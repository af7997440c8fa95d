package dpm

import "fmt"

// Commands is ulApplicationCOS, the host's commands to a channel (table 46). A
// command counts only while its enable bit is set.
type Commands uint32

// The bits of Commands.
const (
	ApplicationReady Commands = 1 << iota
	CommandBusOn
	EnableBusOn
	CommandInit
	EnableInit
	CommandLock
	EnableLock
	CommandDMA
	EnableDMA
)

// Control is NETX_CONTROL_BLOCK (table 44).
type Control struct {
	Commands Commands `netx:"ulApplicationCOS"`
	Watchdog uint32   `netx:"ulDeviceWatchdog"`
}

// ChannelFlags is ulCommunicationCOS, a channel's state as told to the host (table 49).
type ChannelFlags uint32

// The bits of ChannelFlags.
const (
	ChannelReady ChannelFlags = 1 << iota
	ChannelRun
	BusOn
	ConfigLocked
	ConfigNew
	RestartRequired
	RestartRequiredEnable
	DMAOn
)

// NetworkState is ulCommunicationState (table 50).
type NetworkState uint32

// The network states.
const (
	StateUnknown NetworkState = iota
	StateOffline
	StateStop
	StateIdle
	StateOperate
)

// String returns the manual's name.
func (s NetworkState) String() string {
	if s > StateOperate {
		return fmt.Sprint(uint32(s))
	}
	return [...]string{"UNKNOWN", "OFFLINE", "STOP", "IDLE", "OPERATE"}[s]
}

// ExchangeMode says who starts an exchange of process data (table 52).
type ExchangeMode uint8

// The exchange modes. Zero means the same as HostControlled.
const (
	DeviceControlled ExchangeMode = 2
	Uncontrolled     ExchangeMode = 3
	HostControlled   ExchangeMode = 4
)

// CommonStatus is NETX_COMMON_STATUS_BLOCK (table 47).
type CommonStatus struct {
	Flags ChannelFlags `netx:"ulCommunicationCOS"`
	State NetworkState `netx:"ulCommunicationState"`
	// Error is a packet status code.
	Error   uint32 `netx:"ulCommunicationError"`
	Version uint16 `netx:"usVersion"`
	// WatchdogTime is in milliseconds.
	WatchdogTime uint16       `netx:"usWatchdogTime"`
	InputMode    ExchangeMode `netx:"bPDInHskMode"`
	InputSource  uint8        `netx:"bPDInSource"`
	OutputMode   ExchangeMode `netx:"bPDOutHskMode"`
	OutputSource uint8        `netx:"bPDOutSource"`
	HostWatchdog uint32       `netx:"ulHostWatchdog"`
	ErrorCount   uint32       `netx:"ulErrorCount"`
	ErrorLog     uint8        `netx:"bErrorLogInd"`
	InputErrors  uint8        `netx:"bErrorPDInCnt"`
	OutputErrors uint8        `netx:"bErrorPDOutCnt"`
	SyncErrors   uint8        `netx:"bErrorSyncCnt"`
	SyncMode     uint8        `netx:"bSyncHskMode"`
	SyncSource   uint8        `netx:"bSyncSource"`
	_            [3]uint16
	Master       MasterStatus `netx:"tMasterStatusBlock"`
}

// MasterStatus is NETX_MASTER_STATUS (table 53).
type MasterStatus struct {
	// SlaveState is 0 while undefined, 1 for OK and 2 if a slave has failed.
	SlaveState uint32 `netx:"ulSlaveState"`
	ErrorLog   uint32 `netx:"ulSlaveErrLogInd"`
	Configured uint32 `netx:"ulNumOfConfigSlaves"`
	Active     uint32 `netx:"ulNumOfActiveSlaves"`
	Faulted    uint32 `netx:"ulNumOfDiagSlaves"`
	_          uint32
}

// ExtendedStatus is NETX_EXTENDED_STATUS_BLOCK (table 55).
type ExtendedStatus struct {
	// Stack is the protocol stack's own.
	Stack      [172]byte `netx:"abExtendedStatus"`
	_          [3]byte
	FieldCount uint8           `netx:"bNumStateStruct"`
	Fields     [32]StatusField `netx:"atStateStruct"`
}

// StatusField is NETX_STATE_STRUCTURE_T, which points to a list in a process image (table 56).
type StatusField struct {
	// Area is 0 for the input image.
	Area uint8 `netx:"bStateArea"`
	// Type is 1, 2 or 3 for the bit list of configured, active or faulted slaves.
	Type    uint8  `netx:"bStateTypeID"`
	Entries uint16 `netx:"usNumOfStateEntries"`
	// Offset counts from the start of the image that Area names.
	Offset uint32 `netx:"ulStateOffset"`
}

// HostWatchdogOffset is where ulHostWatchdog lies in the common status block.
const HostWatchdogOffset = 0x14

// ChannelWords are the words of a channel that both sides watch all the time.
type ChannelWords struct {
	Commands, DeviceWatchdog Word // the host writes these
	Flags, HostWatchdog      Word // the device writes these
}

// ChannelWords returns the watched words of a communication channel.
func (m *Image) ChannelWords(c Channel) ChannelWords {
	return ChannelWords{
		Commands:       m.Word(c.Control.Offset),
		DeviceWatchdog: m.Word(c.Control.Offset + 4),
		Flags:          m.Word(c.Status.Offset),
		HostWatchdog:   m.Word(c.Status.Offset + HostWatchdogOffset),
	}
}
