package netxface

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// The commands of the block methods, and those of xChannelIOInfo.
const (
	readBlock, writeBlock = 1, 2
	askInputs, askOutputs = 1, 2
)

// area is a process image, with the handshake that moves its data.
type area struct {
	dpm.Block
	exchange func(ctx context.Context, offset int, data []byte) error
}

func (p *port) inputs() []area {
	return present(area{p.layout.Input, p.channel.ReadInput}, area{p.layout.FastInput, p.channel.ReadFastInput})
}

func (p *port) outputs() []area {
	return present(area{p.layout.Output, p.channel.WriteOutput}, area{p.layout.FastOutput, p.channel.WriteFastOutput})
}

func present(areas ...area) []area {
	return slices.DeleteFunc(areas, func(a area) bool { return a.Size == 0 })
}

// pick returns an area that has the given bytes.
func pick(areas []area, number, offset, length uint32) (area, error) {
	if number >= uint32(len(areas)) {
		return area{}, fmt.Errorf("%w: there is no area %d; the channel has %d", transport.InvalidParameter, number, len(areas))
	}
	return areas[number], contains(areas[number].Block, offset, length)
}

func contains(block dpm.Block, offset, length uint32) error {
	if uint64(offset)+uint64(length) > uint64(block.Size) {
		return fmt.Errorf("%w: %d bytes at offset %d are not within %d", transport.InvalidAccessSize, length, offset, block.Size)
	}
	return nil
}

type exchangeArgs struct {
	Area, Offset uint32
	Timeout      milliseconds
	Length       uint32
}

// exchange moves the bytes that source gives for the length. It returns them if
// they were moved, which they are even while the channel is not communicating.
func (c *call) exchange(areas []area, args exchangeArgs, source func(length uint32) ([]byte, error)) ([]byte, error) {
	a, err := pick(areas, args.Area, args.Offset, args.Length)
	if err := cmp.Or(c.port.running(), err); err != nil {
		return nil, err
	}
	data, err := source(args.Length)
	if err != nil {
		return nil, err
	}
	ctx, cancel := c.within(args.Timeout)
	defer cancel()
	if err := a.exchange(ctx, int(args.Offset), data); err != nil {
		return nil, fmt.Errorf("%w: %w", transport.ExchangeFailed, err)
	}
	if !c.port.channel.Communicating() {
		return data, transport.NotCommunicating
	}
	return data, nil
}

func readInput(c *call, args exchangeArgs) ([]byte, error) {
	return c.exchange(c.port.inputs(), args, buffer)
}

func writeOutput(c *call, args exchangeArgs) ([]byte, error) {
	_, err := c.exchange(c.port.outputs(), args, c.bytes)
	return nil, err
}

func readOutput(c *call, args struct{ Area, Offset, Length uint32 }) ([]byte, error) {
	a, err := pick(c.port.outputs(), args.Area, args.Offset, args.Length)
	if err != nil {
		return nil, err
	}
	return c.copyOut(a.Block, args.Offset, args.Length)
}

func (c *call) copyOut(block dpm.Block, offset, length uint32) ([]byte, error) {
	data, err := buffer(length)
	c.board.card.Image().Read(block.Offset+int(offset), data)
	return data, err
}

func areaInfo(c *call, args struct{ Command, Area, Size uint32 }) ([]byte, error) {
	const size = 12 // of CHANNEL_IO_INFORMATION
	status := c.port.channel.Status()
	areas, mode := c.port.inputs(), status.InputMode
	switch {
	case args.Size != size:
		return nil, fmt.Errorf("%w: the structure has %d bytes, not %d", transport.InvalidBufferSize, size, args.Size)
	case args.Command == askOutputs:
		areas, mode = c.port.outputs(), status.OutputMode
	case args.Command != askInputs:
		return nil, noCommand(args.Command)
	}
	a, err := pick(areas, args.Area, 0, 0)
	if err := cmp.Or(err, c.port.running()); err != nil {
		return nil, err
	}
	return body.Encode(uint32(a.Size), uint32(0), uint32(cmp.Or(mode, dpm.HostControlled))), nil
}

type blockArgs struct{ Command, Offset, Length uint32 }

func controlBlock(c *call, args blockArgs) ([]byte, error) {
	return c.accessBlock(c.port.layout.Control, args)
}

func commonStatusBlock(c *call, args blockArgs) ([]byte, error) {
	return c.accessBlock(c.port.layout.Status, args)
}

func extendedStatusBlock(c *call, args blockArgs) ([]byte, error) {
	return c.accessBlock(c.port.layout.Extended, args)
}

func (c *call) accessBlock(block dpm.Block, args blockArgs) ([]byte, error) {
	switch err := contains(block, args.Offset, args.Length); {
	case args.Command != readBlock && args.Command != writeBlock:
		return nil, fmt.Errorf("%w: there is no command %d", transport.InvalidParameter, args.Command)
	case block.Size == 0:
		return nil, fmt.Errorf("%w: the channel has no such block", transport.NotAvailable)
	case err != nil:
		return nil, err
	case args.Command == writeBlock:
		return nil, c.copyIn(block, args)
	}
	if err := c.port.running(); err != nil {
		return nil, err
	}
	return c.copyOut(block, args.Offset, args.Length)
}

func (c *call) copyIn(block dpm.Block, args blockArgs) error {
	if !block.HostWrites {
		return fmt.Errorf("%w: only the device writes this block", transport.InvalidCommand)
	}
	data, err := c.bytes(args.Length)
	if err != nil {
		return err
	}
	return cmp.Or(c.port.channel.WriteControl(int(args.Offset), data), c.port.running())
}
