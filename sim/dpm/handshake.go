package dpm

// Flags is one side's half of a handshake cell (sections 3.1.3 and 3.2.2).
type Flags uint16

// Flags that come in pairs, one in each half. While the two are equal, the side
// that writes has the turn; while they differ, the side that reads.
const (
	HostCOS        Flags = 1 << 2 // HOST_COS_CMD and HOST_COS_ACK
	DeviceCOS      Flags = 1 << 3 // NETX_COS_CMD and NETX_COS_ACK
	SendMailbox    Flags = 1 << 4 // SEND_MBX_CMD and SEND_MBX_ACK
	ReceiveMailbox Flags = 1 << 5 // RECV_MBX_CMD and RECV_MBX_ACK
	Output         Flags = 1 << 6 // PD0_OUT_CMD and PD0_OUT_ACK
	Input          Flags = 1 << 7 // PD0_IN_CMD and PD0_IN_ACK
	FastOutput     Flags = 1 << 8 // PD1_OUT_CMD and PD1_OUT_ACK
	FastInput      Flags = 1 << 9 // PD1_IN_CMD and PD1_IN_ACK
)

// Flags that one side sets alone.
const (
	Ready         Flags = 1 << 0 // NSF_READY, the device's half of the system cell
	Communicating Flags = 1 << 0 // NCF_COMMUNICATING, the device's half of a channel's cell
	Error         Flags = 1 << 1 // NSF_ERROR and NCF_ERROR
	Reset         Flags = 1 << 0 // HSF_RESET, the host's half of the system cell
	BootStart     Flags = 1 << 1 // HSF_BOOTSTART
)

// Cell is a handshake cell: the device's flags and the host's flags in one
// 32-bit word (tables 63 and 64). Setting one half never disturbs the other, and
// comes after all earlier writes to the image.
type Cell struct {
	word                   Word
	mask                   uint32
	deviceShift, hostShift uint8
	offset                 uint16
}

// SystemCell returns the cell of the system channel, which is always 8 bits wide.
func (m *Image) SystemCell() Cell { return m.cell(0, true) }

// SyncCell returns the cell whose bit n synchronises channel n.
func (m *Image) SyncCell() Cell { return m.cell(1, false) }

// ChannelCell returns the cell of a communication channel.
func (m *Image) ChannelCell(c Channel) Cell { return m.cell(firstChannelArea+c.Number, c.NarrowCell) }

func (m *Image) cell(index int, narrow bool) Cell {
	offset := HandshakeOffset + 4*index
	word := m.Word(offset)
	if narrow {
		return Cell{word: word, offset: uint16(offset), mask: 0xFF, deviceShift: 16, hostShift: 24}
	}
	return Cell{word: word, offset: uint16(offset), mask: 0xFFFF, hostShift: 16}
}

// Word returns the word that holds both halves.
func (c Cell) Word() Word { return c.word }

// Offset returns where the cell lies in the image.
func (c Cell) Offset() int { return int(c.offset) }

// Load returns both halves as they were at one moment.
func (c Cell) Load() (device, host Flags) { return c.halves(c.word.Load()) }

// Peek is Load for use inside [Image.Guard].
func (c Cell) Peek() (device, host Flags) { return c.halves(c.word.Peek()) }

func (c Cell) halves(v uint32) (device, host Flags) {
	return Flags(v >> c.deviceShift & c.mask), Flags(v >> c.hostShift & c.mask)
}

// SetDevice writes the device's half.
func (c Cell) SetDevice(f Flags) { c.word.replace(c.mask<<c.deviceShift, uint32(f)<<c.deviceShift) }

// SetHost writes the host's half.
func (c Cell) SetHost(f Flags) { c.word.replace(c.mask<<c.hostShift, uint32(f)<<c.hostShift) }
