package netxface

import (
	"cmp"
	"fmt"

	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

const (
	// resetTime stands for a timeout of 0, as in Hilscher's driver.
	resetTime milliseconds = 2000
	// resetModeBits are followed by parameters for other chips.
	resetModeBits = 0x0F
)

// The commands of xSysdeviceInfo after [transport.GeneralInfo].
const (
	askInfoBlock = transport.GeneralInfo + 1 + iota
	askChannelTable
	askControlBlock
	askStatusBlock
)

func systemInfo(c *call, args struct{ Command, Size uint32 }) ([]byte, error) {
	var value any
	switch b := c.board; args.Command {
	case transport.GeneralInfo:
		info := b.systemInfo()
		value = transport.SystemInformation{
			Error: b.systemError(), MemorySize: info.TotalSize, MailboxSize: c.port.mailboxSize(),
			DeviceNumber: info.DeviceNumber, SerialNumber: info.SerialNumber, Opens: c.port.opens,
		}
	case askInfoBlock:
		value = b.systemInfo()
	case askChannelTable:
		value = load[dpm.ChannelTable](b, dpm.ChannelTableOffset)
	case askControlBlock:
		value = load[dpm.SystemControl](b, dpm.SystemControlOffset)
	case askStatusBlock:
		value = load[dpm.SystemStatus](b, dpm.SystemStatusOffset)
	default:
		return nil, noCommand(args.Command)
	}
	data, err := fill(value, args.Size)
	if err != nil {
		return nil, err
	}
	return data, nil
}

func noCommand(command uint32) error {
	return fmt.Errorf("%w: there is no command %d", transport.InvalidCommand, command)
}

func resetSystem(c *call, timeout milliseconds) ([]byte, error) {
	return nil, c.reset(dpm.ColdStart, timeout)
}

func resetSystemInto(c *call, args struct {
	Timeout milliseconds
	Mode    dpm.ResetMode
}) ([]byte, error) {
	switch mode := args.Mode & resetModeBits; mode {
	case dpm.ColdStart, dpm.LoaderStart, dpm.UpdateStart:
		return nil, c.reset(mode, args.Timeout)
	default:
		return nil, fmt.Errorf("%w: there is no reset mode %d", transport.InvalidParameter, mode)
	}
}

func (c *call) reset(mode dpm.ResetMode, timeout milliseconds) error {
	ctx, cancel := c.within(cmp.Or(timeout, resetTime))
	defer cancel()
	c.forwarder.pause()
	c.board.forget()
	switch err := c.board.card.Reset(ctx, mode); {
	case err == nil:
		return nil
	case c.board.card.Check() == nil:
		return fmt.Errorf("%w: %w", transport.ResetTimeout, err)
	default:
		return fmt.Errorf("%w: %w", transport.NotReady, err)
	}
}
