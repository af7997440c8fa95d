package host

import (
	"context"
	"fmt"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// discover asks the device where a channel's blocks lie (DPM manual 4.6).
func (c *Card) discover(ctx context.Context, number int) (dpm.Channel, error) {
	if err := c.await(ctx, "the device to be ready", c.ready); err != nil {
		return dpm.Channel{}, err
	}
	var table dpm.ChannelTable
	c.image.Load(dpm.ChannelTableOffset, &table)
	if number < 0 || number >= dpm.MaxChannels || table.Channels[number].Type != dpm.CommunicationChannel {
		return dpm.Channel{}, fmt.Errorf("the device has no channel %d", number)
	}
	entry := table.Channels[number]
	layout := dpm.Channel{Number: number, Offset: dpm.FirstChannelOffset, Size: int(entry.Size), NarrowCell: entry.Cells == dpm.NarrowCells}
	for _, before := range table.Channels[:number] {
		layout.Offset += int(before.Size)
	}
	for index := range uint32(entry.Blocks) {
		info, err := ask[body.BlockInfo](ctx, c.system.caller, packet.ReadBlockInfo, body.BlockIndex{Area: uint32(layout.Area()), Block: index})
		if err != nil {
			return layout, err
		}
		if int64(layout.Offset)+int64(info.Offset)+int64(info.Size) > int64(c.image.Size()) {
			return layout, fmt.Errorf("block %d of channel %d ends beyond the memory", index, number)
		}
		place(&layout, info)
	}
	if min(layout.Send.Size, layout.Receive.Size) <= 4+packet.HeaderSize+body.FileBlockSize || layout.Control.Size < 8 || layout.Status.Size < 64 {
		return layout, fmt.Errorf("channel %d lacks a mailbox, its control block or its status block", number)
	}
	return layout, nil
}

func place(layout *dpm.Channel, info body.BlockInfo) {
	block := dpm.Block{
		Type: dpm.BlockType(info.Type), Offset: layout.Offset + int(info.Offset), Size: int(info.Size),
		HostWrites: info.Flags == body.FromHost,
	}
	if info.Bit != 0 {
		block.Flag = 1 << info.Bit
	}
	// The first of a pair is the one that the host writes.
	pairs := map[dpm.BlockType][2]*dpm.Block{
		dpm.ControlBlock:        {&layout.Control, &layout.Control},
		dpm.CommonStatusBlock:   {&layout.Status, &layout.Status},
		dpm.ExtendedStatusBlock: {&layout.Extended, &layout.Extended},
		dpm.MailboxBlock:        {&layout.Send, &layout.Receive},
		dpm.ImageBlock:          {&layout.Output, &layout.Input},
		dpm.FastImageBlock:      {&layout.FastOutput, &layout.FastInput},
	}
	switch pair, known := pairs[block.Type]; {
	case !known:
	case block.HostWrites:
		*pair[0] = block
	default:
		*pair[1] = block
	}
}
