package netxface

import (
	"cmp"
	"context"
	"fmt"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// signalTime is what a command with a timeout of 0 may wait for the one before it.
const signalTime milliseconds = 20

func channelInfo(c *call, size uint32) ([]byte, error) {
	return fill(c.board.describeChannel(c.port), size)
}

func resetChannel(c *call, args struct {
	Mode    uint32
	Timeout milliseconds
}) ([]byte, error) {
	switch args.Mode {
	case transport.SystemStart:
		return nil, c.reset(dpm.ColdStart, args.Timeout)
	case transport.ChannelInit:
		return nil, c.initChannel(args.Timeout)
	}
	return nil, fmt.Errorf("%w: there is no reset mode %d", transport.InvalidParameter, args.Mode)
}

func (c *call) initChannel(timeout milliseconds) error {
	ctx, cancel := c.within(cmp.Or(timeout, resetTime))
	defer cancel()
	if err := c.port.channel.Init(ctx); err != nil {
		return fmt.Errorf("%w: %w", cmp.Or[error](c.board.ready(c.port), transport.ResetTimeout), err)
	}
	return nil
}

// stateArgs are the arguments of a method that reads or changes a state. The
// method leaves the state to reply with in State.
type stateArgs struct {
	Command, State uint32
	Timeout        milliseconds
}

// stateMethod replies with the state whatever the result.
func stateMethod(run func(context.Context, *call, *stateArgs) error) func(*call, stateArgs) ([]byte, error) {
	return func(c *call, args stateArgs) ([]byte, error) {
		if args.Command > transport.ReadState {
			return body.Encode(args.State), noCommand(args.Command)
		}
		ctx, cancel := c.within(cmp.Or(args.Timeout, signalTime))
		defer cancel()
		err := run(ctx, c, &args)
		return body.Encode(args.State), err
	}
}

func stateOf(isOn bool) uint32 {
	if isOn {
		return transport.On
	}
	return transport.Off
}

// command sets or clears a bit of the application's state. late has the results for
// an acknowledge that does not come, for off and for on.
func (c *call) command(ctx context.Context, args *stateArgs, bit, enable dpm.Commands, late [2]transport.Result) error {
	if err := c.board.ready(c.port); err != nil {
		return err
	}
	// With a timeout of 0, the client does not ask how it went.
	if err := c.port.channel.Command(ctx, bit, enable, args.Command == transport.On); err != nil && args.Timeout != 0 {
		return fmt.Errorf("%w: %w", late[args.Command], err)
	}
	return nil
}

func configLock(ctx context.Context, c *call, args *stateArgs) error {
	state := stateOf(c.port.has(dpm.ConfigLocked))
	if args.Command != transport.ReadState && args.Command != state {
		late := [2]transport.Result{transport.UnlockTimeout, transport.LockTimeout}
		if err := c.command(ctx, args, dpm.CommandLock, dpm.EnableLock, late); err != nil {
			return err
		}
		state = args.Command
	}
	args.State = state
	return nil
}

func hostState(ctx context.Context, c *call, args *stateArgs) error {
	if args.Command != transport.ReadState {
		return c.command(ctx, args, dpm.ApplicationReady, 0, [2]transport.Result{transport.HostNotReadyTimeout, transport.HostReadyTimeout})
	}
	if err := c.board.ready(c.port); err != nil {
		return err
	}
	args.State = stateOf(c.board.commands(c.port)&dpm.ApplicationReady != 0)
	return nil
}

func busState(ctx context.Context, c *call, args *stateArgs) error {
	p, wanted := c.port, args.Command == transport.On
	defer func() { args.State = stateOf(p.has(dpm.BusOn)) }()
	if args.Command == transport.ReadState {
		return p.running()
	}
	if err := c.board.ready(p); err != nil {
		return err
	}
	if err := p.running(); err != nil && wanted {
		return err
	}
	if p.has(dpm.BusOn) != wanted {
		late := [2]transport.Result{transport.BusOffTimeout, transport.BusOnTimeout}
		if err := c.command(ctx, args, dpm.CommandBusOn, dpm.EnableBusOn, late); err != nil {
			return err
		}
	}
	switch {
	case await(ctx, func() bool { return p.channel.Communicating() == wanted }):
		return nil
	case wanted:
		return transport.NotCommunicating
	}
	return transport.BusOffTimeout
}

func watchdog(c *call, args struct{ Command, Trigger uint32 }) ([]byte, error) {
	err := c.port.running()
	switch channel := c.port.channel; {
	case err != nil:
	case args.Command == transport.On:
		args.Trigger = channel.Status().HostWatchdog
		channel.TriggerWatchdog()
	case args.Command == transport.Off:
		args.Trigger = 0
		channel.StopWatchdog()
	default:
		err = noCommand(args.Command)
	}
	return body.Encode(args.Trigger), err
}
