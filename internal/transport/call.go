package transport

import "fmt"

const (
	// CallHeaderSize is the size of MARSHALLER_DATA_FRAME_HEADER_T.
	CallHeaderSize = 20
	// MaxCallData is the most data that fits a frame behind it.
	MaxCallData = MaxPayload - CallHeaderSize
)

// Object is the kind of thing that a handle stands for.
type Object uint8

// The kinds of object.
const (
	Factory Object = iota
	Driver
	SystemDevice
	Channel
)

// Handle names an object on the server: its kind, board and channel in a byte each.
type Handle uint32

// Handles of the objects on board 0. The factory also answers to 0.
const (
	FactoryHandle Handle = 0x80000000
	DriverHandle  Handle = 0x80000001
	SystemHandle  Handle = 0x80FF0002
)

// ChannelHandle returns the handle of a channel on board 0.
func ChannelHandle(number int) Handle { return FactoryHandle | Handle(number)<<16 | Handle(Channel) }

// Object returns the kind of object.
func (h Handle) Object() Object { return Object(h) }

// Valid reports whether the handle is marked as one, and of a known kind.
func (h Handle) Valid() bool { return h == 0 || h&FactoryHandle != 0 && h.Object() <= Channel }

// Method is a method's id together with the kind of object that has it.
type Method uint64

const (
	ofFactory = Method(Factory) << 32
	ofDriver  = Method(Driver) << 32
	ofSystem  = Method(SystemDevice) << 32
	ofChannel = Method(Channel) << 32
)

// The methods.
const (
	ServerVersion  = ofFactory
	CreateInstance = ofFactory | 0x01

	DriverOpen    = ofDriver | 0x01
	DriverClose   = ofDriver | 0x02
	DriverInfo    = ofDriver | 0x03
	ErrorText     = ofDriver | 0x04
	EnumBoards    = ofDriver | 0x05
	EnumChannels  = ofDriver | 0x06
	ChannelOpen   = ofDriver | 0x08
	SystemOpen    = ofDriver | 0x09
	RestartDevice = ofDriver | 0x10

	SystemClose        = ofSystem | 0x01
	SystemInfo         = ofSystem | 0x02
	SystemReset        = ofSystem | 0x03
	SystemMailboxState = ofSystem | 0x04
	SystemPut          = ofSystem | 0x05
	SystemGet          = ofSystem | 0x06
	SystemDownload     = ofSystem | 0x07
	SystemFirstFile    = ofSystem | 0x08
	SystemNextFile     = ofSystem | 0x09
	SystemUpload       = ofSystem | 0x10
	SystemResetEx      = ofSystem | 0x11

	ChannelClose        = ofChannel | 0x01
	ChannelDownload     = ofChannel | 0x02
	ChannelMailboxState = ofChannel | 0x03
	ChannelPut          = ofChannel | 0x04
	ChannelGet          = ofChannel | 0x05
	ChannelGetSent      = ofChannel | 0x06
	ConfigLock          = ofChannel | 0x07
	ChannelReset        = ofChannel | 0x08
	ChannelInfo         = ofChannel | 0x09
	Watchdog            = ofChannel | 0x10
	HostState           = ofChannel | 0x11
	IORead              = ofChannel | 0x12
	IOWrite             = ofChannel | 0x13
	IOReadSent          = ofChannel | 0x14
	BusState            = ofChannel | 0x15
	ControlBlock        = ofChannel | 0x16
	CommonStatusBlock   = ofChannel | 0x17
	ExtendedStatusBlock = ofChannel | 0x18
	UserBlock           = ofChannel | 0x19
	ChannelFirstFile    = ofChannel | 0x20
	ChannelNextFile     = ofChannel | 0x21
	ChannelUpload       = ofChannel | 0x22
	IOInfo              = ofChannel | 0x23
)

// The modes of ChannelReset.
const (
	SystemStart = 1
	ChannelInit = 2
)

// The commands of ConfigLock, HostState and BusState. The first two are also their
// states, and the commands of Watchdog.
const (
	Off uint32 = iota
	On
	ReadState
)

var methodNames = map[Method]string{
	ServerVersion: "ServerVersion", CreateInstance: "CreateInstance",

	DriverOpen: "xDriverOpen", DriverClose: "xDriverClose", DriverInfo: "xDriverGetInformation",
	ErrorText: "xDriverGetErrorDescription", EnumBoards: "xDriverEnumBoards", EnumChannels: "xDriverEnumChannels",
	ChannelOpen: "xChannelOpen", SystemOpen: "xSysdeviceOpen", RestartDevice: "xDriverRestartDevice",

	SystemClose: "xSysdeviceClose", SystemInfo: "xSysdeviceInfo", SystemReset: "xSysdeviceReset",
	SystemMailboxState: "xSysdeviceGetMBXState", SystemPut: "xSysdevicePutPacket", SystemGet: "xSysdeviceGetPacket",
	SystemDownload: "xSysdeviceDownload", SystemFirstFile: "xSysdeviceFindFirstFile", SystemNextFile: "xSysdeviceFindNextFile",
	SystemUpload: "xSysdeviceUpload", SystemResetEx: "xSysdeviceResetEx",

	ChannelClose: "xChannelClose", ChannelDownload: "xChannelDownload", ChannelMailboxState: "xChannelGetMBXState",
	ChannelPut: "xChannelPutPacket", ChannelGet: "xChannelGetPacket", ChannelGetSent: "xChannelGetSendPacket",
	ConfigLock: "xChannelConfigLock", ChannelReset: "xChannelReset", ChannelInfo: "xChannelInfo",
	Watchdog: "xChannelWatchdog", HostState: "xChannelHostState", IORead: "xChannelIORead", IOWrite: "xChannelIOWrite",
	IOReadSent: "xChannelIOReadSendData", BusState: "xChannelBusState", ControlBlock: "xChannelControlBlock",
	CommonStatusBlock: "xChannelCommonStatusBlock", ExtendedStatusBlock: "xChannelExtendedStatusBlock",
	UserBlock: "xChannelUserBlock", ChannelFirstFile: "xChannelFindFirstFile", ChannelNextFile: "xChannelFindNextFile",
	ChannelUpload: "xChannelUpload", IOInfo: "xChannelIOInfo",
}

// String returns the name of the cifX API's function, or else the method's id.
func (m Method) String() string {
	if name, known := methodNames[m]; known {
		return name
	}
	return fmt.Sprintf("method 0x%02X", uint32(m))
}

// Call is the payload of a marshaller frame, in either direction.
type Call struct {
	Handle  Handle
	Method  Method
	Request bool
	Result  Result
	Data    []byte
}

// ParseCall decodes a payload of at least CallHeaderSize bytes. If that announces
// more data than it has, the error holds a [Result] and the call has no data.
func ParseCall(payload []byte) (Call, error) {
	call := Call{Handle: Handle(le.Uint32(payload)), Request: payload[8]&1 != 0, Result: Result(le.Uint32(payload[12:]))}
	call.Method = Method(call.Handle.Object())<<32 | Method(le.Uint32(payload[4:]))
	size, data := le.Uint32(payload[16:]), payload[CallHeaderSize:]
	if size > uint32(len(data)) {
		return call, fmt.Errorf("%w: the data is said to have %d bytes, but %d follow", InvalidParameter, size, len(data))
	}
	call.Data = data[:size]
	return call, nil
}

// Append appends the call to b.
func (c Call) Append(b []byte) []byte {
	var sequence uint32
	if c.Request {
		sequence = 1
	}
	for _, field := range [...]uint32{uint32(c.Handle), uint32(c.Method), sequence, uint32(c.Result), uint32(len(c.Data))} {
		b = le.AppendUint32(b, field)
	}
	return append(b, c.Data...)
}
