package rcx

import (
	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// Areas are indexes into the channel table.
const (
	systemArea       = 0
	handshakeArea    = 1
	firstChannelArea = 2

	tableEntrySize = 16
)

func (k *Kernel) showChannelTable() {
	system := dpm.SystemChannel()
	absent := dpm.ChannelEntry{Type: dpm.NotAvailable}
	table := dpm.ChannelTable{
		System: dpm.SystemEntry{
			Type: dpm.SystemType, Cells: dpm.NarrowCells, Blocks: uint8(len(system.Blocks())), Size: uint32(system.Size),
			MailboxSize: uint16(system.Send.Size + system.Receive.Size), MailboxOffset: uint16(system.Send.Offset),
		},
		Handshake:   dpm.ChannelEntry{Type: dpm.HandshakeType, Size: dpm.FirstChannelOffset - dpm.HandshakeOffset},
		Channels:    [dpm.MaxChannels]dpm.ChannelEntry{absent, absent, absent, absent},
		Application: [2]dpm.ChannelEntry{absent, absent},
	}
	if k.phase == Running {
		for i, c := range k.channels {
			table.Channels[i] = c.tableEntry()
		}
	}
	k.infoBlock.store(dpm.ChannelTableOffset, table)
}

func (c *Channel) tableEntry() dpm.ChannelEntry {
	if c.stack == nil {
		// It keeps its size, since a host finds the next channel by adding sizes up.
		return dpm.ChannelEntry{Type: dpm.NotAvailable, Size: uint32(c.layout.Size)}
	}
	entry := dpm.ChannelEntry{
		Type: dpm.CommunicationChannel, ID: uint8(c.layout.Number), Cells: dpm.WideCells,
		Blocks: uint8(len(c.layout.Blocks())), Size: uint32(c.layout.Size),
		CommunicationClass: c.firmware.CommunicationClass, ProtocolClass: c.firmware.ProtocolClass,
	}
	if c.layout.NarrowCell {
		entry.Cells = dpm.NarrowCells
	}
	return entry
}

func (k *Kernel) showSystemStatus() {
	k.status.COS = withBit[uint32](0, dpm.DefaultMemoryMap, !k.config.Layout.Variable)
	k.status.Status = withBit[uint32](dpm.StatusValid, dpm.BootedFromFlash|dpm.FlashFileSystem, !k.config.Boot.RAM)
	k.status.Status = withBit(k.status.Status, dpm.ModulesSupported, k.phase == Running && k.boot.baseSystem)
	k.status.HwFeatures = k.rtc.state(k.config.Chip.RTC) << 8 // table 36
	k.statusBlock.store(0, k.status)
}

// readBlockInfo is section 4.6.3.
func (k *Kernel) readBlockInfo(r *Request) (any, error) {
	index := decode[body.BlockIndex](r.Data)
	var layout dpm.Channel
	channel := k.channel(index.Area - firstChannelArea)
	switch {
	case channel != nil:
		layout = channel.layout
	case index.Area == systemArea:
		layout = dpm.SystemChannel()
	case index.Area != handshakeArea:
		return nil, packet.InvalidChannel
	}
	blocks := layout.Blocks()
	if index.Block >= uint32(len(blocks)) {
		return nil, packet.InvalidBlock
	}
	block := blocks[index.Block]
	info := body.BlockInfo{
		BlockIndex: index, Type: uint32(block.Type), Offset: uint32(block.Offset - layout.Offset), Size: uint32(block.Size),
		Flags: directionFlags(block), Bit: uint16(block.Bit()),
	}
	if channel != nil {
		info.Mode = uint16(channel.modeOf(block))
	}
	return info, nil
}

func (c *Channel) modeOf(block dpm.Block) uint8 {
	switch {
	case block.Type != dpm.ImageBlock && block.Type != dpm.FastImageBlock:
		return 0
	case block.HostWrites:
		return c.exchange.out.mode
	}
	return c.exchange.in.mode
}

func directionFlags(block dpm.Block) uint16 {
	if block.HostWrites {
		return body.FromHost
	}
	return body.ToHost
}

func (k *Kernel) readFlags(r *Request) (any, error) {
	area := decode[uint32](r.Data)
	var flags *handshake
	switch channel := k.channel(area - firstChannelArea); {
	case channel != nil:
		flags = &channel.flags
	case area == systemArea:
		flags = &k.flags
	case area == handshakeArea:
		flags = &k.sync
	default:
		return nil, packet.InvalidChannel
	}
	return body.Flags{Area: area, Device: uint32(flags.device), Host: uint32(flags.hostFlags())}, nil
}

// The services of sections 4.20 and 4.21 answer with what the memory holds.

func (k *Kernel) read(offset, size int) []byte {
	data := make([]byte, size)
	k.image.Read(offset, data)
	return data
}

func (k *Kernel) readBlock(block dpm.Block) (any, error) {
	return k.read(block.Offset, block.Size), nil
}

func (k *Kernel) readSystemInfo(*Request) (any, error) {
	return k.read(dpm.SystemInfoOffset, dpm.ChannelTableOffset), nil
}

func (k *Kernel) readChannelInfo(r *Request) (any, error) {
	area := decode[uint32](r.Data)
	if area >= dpm.TableEntries {
		return nil, packet.InvalidChannel
	}
	return k.read(dpm.ChannelTableOffset+int(area)*tableEntrySize, tableEntrySize), nil
}

func (k *Kernel) readSystemControl(*Request) (any, error) {
	return k.readBlock(dpm.SystemChannel().Control)
}

func (k *Kernel) readSystemStatus(*Request) (any, error) {
	return k.readBlock(dpm.SystemChannel().Status)
}

func (c *Channel) readControl(*Request) (any, error) { return c.kernel.readBlock(c.layout.Control) }

func (c *Channel) readCommonStatus(*Request) (any, error) { return c.kernel.readBlock(c.layout.Status) }

func (c *Channel) readExtendedStatus(r *Request) (any, error) {
	block, part := c.layout.Extended, decode[body.StatusRange](r.Data)
	switch {
	case block.Size == 0:
		return nil, packet.InvalidBlock
	case part.Length == 0 || uint64(part.Offset)+uint64(part.Length) > uint64(block.Size):
		return nil, because(packet.InvalidParameter, "%d bytes at offset %d are not within the block's %d", part.Length, part.Offset, block.Size)
	}
	return body.Encode(part, c.kernel.read(block.Offset+int(part.Offset), int(part.Length))), nil
}
