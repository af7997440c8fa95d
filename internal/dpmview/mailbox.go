package dpmview

import (
	"encoding/binary"
	"fmt"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

var headerFields = []string{"ulDest", "ulSrc", "ulDestId", "ulSrcId", "ulLen", "ulId", "ulSta", "ulCmd", "ulExt", "ulRout"}

func (v *view) mailboxes(name string, c dpm.Channel, cell dpm.Cell) {
	if c.Send.Size > 0 {
		v.mailbox(name+" send mailbox", "usPackagesAccepted", c.Send, cell)
		v.mailbox(name+" receive mailbox", "usWaitingPackages", c.Receive, cell)
	}
}

func (v *view) mailbox(name, counter string, b dpm.Block, cell dpm.Cell) {
	start := b.Offset + dpm.MailboxHeaderSize
	content := v.read(start, b.Size-dpm.MailboxHeaderSize)
	header := packet.ParseHeader(content)
	fields := []Field{{counter, b.Offset, 2, fmt.Sprint(v.image.Mailbox(b).Count())}}
	for i, field := range headerFields {
		value := binary.LittleEndian.Uint32(content[4*i:])
		text := numberText(uint64(value))
		switch {
		case field == "ulSta":
			text = header.Status.Error()
		case field == "ulCmd" && header.Cmd.String()[0] != '0':
			text = fmt.Sprintf("%s (0x%04X)", header.Cmd, value)
		}
		fields = append(fields, Field{field, start + 4*i, 4, text})
	}
	data := content[packet.HeaderSize:]
	data = data[:min(uint32(len(data)), header.Len)]
	fields = append(fields, Field{"abData", start + packet.HeaderSize, len(data), hexText(data)})
	v.blocks = append(v.blocks, Block{
		Name: name, Offset: b.Offset, Size: b.Size, Writer: side(b.HostWrites), Holder: side(differs(cell, b.Flag) != b.HostWrites), Fields: fields,
	})
}

// The names of the flags, from bit 0.
var (
	deviceSystemFlags = []string{"READY", "ERROR", "HOST_COS_ACK", "NETX_COS_CMD", "SEND_MBX_ACK", "RECV_MBX_CMD"}
	hostSystemFlags   = []string{"RESET", "BOOTSTART", "HOST_COS_CMD", "NETX_COS_ACK", "SEND_MBX_CMD", "RECV_MBX_ACK"}
	deviceFlags       = []string{
		"COMMUNICATING", "ERROR", "HOST_COS_ACK", "NETX_COS_CMD", "SEND_MBX_ACK", "RECV_MBX_CMD", "PD0_OUT_ACK", "PD0_IN_CMD", "PD1_OUT_ACK", "PD1_IN_CMD",
	}
	hostFlags = []string{"", "", "HOST_COS_CMD", "NETX_COS_ACK", "SEND_MBX_CMD", "RECV_MBX_ACK", "PD0_OUT_CMD", "PD0_IN_ACK", "PD1_OUT_CMD", "PD1_IN_ACK"}
	syncFlags = []string{"CH0", "CH1", "CH2", "CH3"}
)

func (v *view) handshakes(channels []dpm.Channel) {
	block := Block{Name: "handshake cells", Offset: dpm.HandshakeOffset, Size: dpm.FirstChannelOffset - dpm.HandshakeOffset, Writer: Both}
	add := func(name string, cell dpm.Cell, narrow bool, ofDevice, ofHost []string) {
		device, host := cell.Load()
		offset, size, prefix := cell.Offset(), 2, ".us"
		if narrow {
			offset, size, prefix = offset+2, 1, ".b"
		}
		block.Fields = append(block.Fields,
			Field{name + prefix + "NetxFlags", offset, size, flagsText(uint64(device), ofDevice)},
			Field{name + prefix + "HostFlags", offset + size, size, flagsText(uint64(host), ofHost)})
	}
	add("tSystem", v.image.SystemCell(), true, deviceSystemFlags, hostSystemFlags)
	add("tSync", v.image.SyncCell(), false, syncFlags, syncFlags)
	for _, c := range channels {
		add(fmt.Sprintf("tCom[%d]", c.Number), v.image.ChannelCell(c), c.NarrowCell, deviceFlags, hostFlags)
	}
	v.blocks = append(v.blocks, block)
}
