package dpm

// What the first four bytes of the image say.
const (
	CookieFirmware = "netX"
	CookieLoader   = "BOOT"
	// BadMemory fills a memory that could not be initialised (table 11).
	BadMemory = 0x0BAD0BAD
)

// SystemInfo is NETX_SYSTEM_INFO_BLOCK (table 10).
type SystemInfo struct {
	Cookie          [4]byte   `netx:"abCookie"`
	TotalSize       uint32    `netx:"ulDpmTotalSize"`
	DeviceNumber    uint32    `netx:"ulDeviceNumber"`
	SerialNumber    uint32    `netx:"ulSerialNumber"`
	HwOptions       [4]uint16 `netx:"ausHwOptions"`
	Manufacturer    uint16    `netx:"usManufacturer"`
	ProductionDate  uint16    `netx:"usProductionDate"`
	LicenseFlags1   uint32    `netx:"ulLicenseFlags1"`
	LicenseFlags2   uint32    `netx:"ulLicenseFlags2"`
	LicenseID       uint16    `netx:"usNetxLicenseID"`
	LicenseFlags    uint16    `netx:"usNetxLicenseFlags"`
	DeviceClass     uint16    `netx:"usDeviceClass"`
	HwRevision      uint8     `netx:"bHwRevision"`
	HwCompatibility uint8     `netx:"bHwCompatibility"`
	RotarySwitch    uint8     `netx:"bDevIdNumber"`
	_               [3]byte
}

// ChannelType says what an entry of the channel table describes (table 21).
type ChannelType uint8

// The channel types that occur.
const (
	NotAvailable         ChannelType = 1
	SystemType           ChannelType = 3
	HandshakeType        ChannelType = 4
	CommunicationChannel ChannelType = 5
)

// Values of bSizePositionOfHandshake for cells in the handshake channel (table 22).
const (
	NarrowCells = 0x11
	WideCells   = 0x12
)

// ChannelTable is the channel information block (table 20).
type ChannelTable struct {
	System      SystemEntry               `netx:"tSystem"`
	Handshake   ChannelEntry              `netx:"tHandshake"`
	Channels    [MaxChannels]ChannelEntry `netx:"tCom"`
	Application [2]ChannelEntry           `netx:"tApp"`
}

// SystemEntry is NETX_SYSTEM_CHANNEL_INFO.
type SystemEntry struct {
	Type          ChannelType `netx:"bChannelType"`
	_             uint8
	Cells         uint8  `netx:"bSizePositionOfHandshake"`
	Blocks        uint8  `netx:"bNumberOfBlocks"`
	Size          uint32 `netx:"ulSizeOfChannel"`
	MailboxSize   uint16 `netx:"usSizeOfMailbox"`
	MailboxOffset uint16 `netx:"usMailboxStartOffset"`
	_             [4]byte
}

// ChannelEntry is NETX_COMMUNICATION_CHANNEL_INFO. The entries of the handshake
// and application channels are the same, with some fields left zero.
type ChannelEntry struct {
	Type               ChannelType `netx:"bChannelType"`
	ID                 uint8       `netx:"bChannelId"`
	Cells              uint8       `netx:"bSizePositionOfHandshake"`
	Blocks             uint8       `netx:"bNumberOfBlocks"`
	Size               uint32      `netx:"ulSizeOfChannel"`
	CommunicationClass uint16      `netx:"usCommunicationClass"`
	ProtocolClass      uint16      `netx:"usProtocolClass"`
	ConformanceClass   uint16      `netx:"usConformanceClass"`
	_                  [2]byte
}

// ResetCookie must stand in [SystemControl] for the [Reset] flag to count (table 86).
const ResetCookie = 0x55AA55AA

// ResetMode says how a device comes back from a reset. The manual calls the field
// reserved; the values are those of Hilscher's driver.
type ResetMode uint32

// The reset modes, in the low four bits of their word.
const (
	ColdStart   ResetMode = 0
	WarmStart   ResetMode = 1
	LoaderStart ResetMode = 2
	UpdateStart ResetMode = 3
)

// SystemControl is NETX_SYSTEM_CONTROL_BLOCK (table 30).
type SystemControl struct {
	Command uint32    `netx:"ulSystemCommandCOS"`
	Mode    ResetMode `netx:"ulSystemControl"`
}

// DefaultMemoryMap is the one bit of ulSystemCOS (table 32).
const DefaultMemoryMap = 1 << 31

// Bits of ulSystemStatus (table 34).
const (
	StatusValid      = 1 << 0
	BootedFromFlash  = 1 << 24
	FlashFileSystem  = 1 << 30
	ModulesSupported = 1 << 31
)

// Where the two fields that move lie in the system status block.
const (
	TimeSinceStartOffset = 0x10
	CPULoadOffset        = 0x14
)

// SystemStatus is NETX_SYSTEM_STATUS_BLOCK (table 31).
type SystemStatus struct {
	COS            uint32      `netx:"ulSystemCOS"`
	Status         uint32      `netx:"ulSystemStatus"`
	Error          SystemError `netx:"ulSystemError"`
	BootError      uint32      `netx:"ulBootError"`
	TimeSinceStart uint32      `netx:"ulTimeSinceStart"`
	// CPULoad is in hundredths of a percent.
	CPULoad    uint16 `netx:"usCpuLoad"`
	_          uint16
	HwFeatures uint32 `netx:"ulHWFeatures"`
	_          [36]byte
}
