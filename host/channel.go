package host

import (
	"context"
	"fmt"
	"sync"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// Channel is a communication channel of a [Card].
type Channel struct {
	card    *Card
	layout  dpm.Channel
	words   dpm.ChannelWords
	flags   *flags
	mailbox *Mailbox
	caller  *caller

	commanding, reading, writing sync.Mutex
}

// Channel returns channel 0 to 3. The first call asks the device for its layout.
func (c *Card) Channel(ctx context.Context, number int) (*Channel, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if channel := c.channels[number]; channel != nil {
		return channel, nil
	}
	layout, err := c.discover(ctx, number)
	if err != nil {
		return nil, err
	}
	channel := &Channel{card: c, layout: layout, words: c.image.ChannelWords(layout), flags: &flags{card: c, cell: c.image.ChannelCell(layout)}}
	channel.mailbox = newMailbox(channel.flags, layout, channel.ready)
	channel.caller = newCaller(channel.mailbox)
	c.channels[number] = channel
	return channel, nil
}

// Layout says where the channel's blocks lie.
func (c *Channel) Layout() dpm.Channel { return c.layout }

// Mailbox returns the channel's mailbox.
func (c *Channel) Mailbox() *Mailbox { return c.mailbox }

// Call is [System.Call] for the channel's firmware.
func (c *Channel) Call(ctx context.Context, cmd packet.Cmd, data []byte) ([]byte, error) {
	return c.caller.call(ctx, packet.Local, cmd, data)
}

// Status returns the common status block, and acknowledges a change of state.
func (c *Channel) Status() (status dpm.CommonStatus) {
	c.flags.acknowledgeState()
	c.card.image.Load(c.layout.Status.Offset, &status)
	return status
}

// Communicating reports whether the stack reaches a partner on its bus.
func (c *Channel) Communicating() bool {
	device, _ := c.flags.cell.Load()
	return device&dpm.Communicating != 0
}

func (c *Channel) has(flag dpm.ChannelFlags) bool {
	return dpm.ChannelFlags(c.words.Flags.Load())&flag != 0
}

func (c *Channel) ready() bool { return c.has(dpm.ChannelReady) && c.card.ready() }

// SetBus sends Bus On or Bus Off (DPM manual 4.4.2).
func (c *Channel) SetBus(ctx context.Context, on bool) error {
	if err := c.Command(ctx, dpm.CommandBusOn, dpm.EnableBusOn, on); err != nil {
		return err
	}
	if status := c.Status(); on && status.Flags&dpm.BusOn == 0 {
		return fmt.Errorf("the bus stays off: %w", packet.Status(status.Error))
	}
	return nil
}

// SetLock locks or unlocks the configuration (DPM manual 4.5.1).
func (c *Channel) SetLock(ctx context.Context, locked bool) error {
	return c.Command(ctx, dpm.CommandLock, dpm.EnableLock, locked)
}

// Init restarts the channel's firmware and waits until it is ready (DPM manual 4.9.2.2).
func (c *Channel) Init(ctx context.Context) error {
	if c.has(dpm.ConfigLocked) {
		return fmt.Errorf("channel init: %w", packet.ConfigLocked)
	}
	if err := c.Command(ctx, dpm.CommandInit, dpm.EnableInit, true); err != nil {
		return err
	}
	return c.awaitReady(ctx)
}

// Command sets or clears one bit of ulApplicationCOS together with its enable bit,
// and waits for the acknowledge (DPM manual 2.4.4).
func (c *Channel) Command(ctx context.Context, bit, enable dpm.Commands, on bool) error {
	const earlier = dpm.EnableBusOn | dpm.EnableInit | dpm.EnableLock | dpm.EnableDMA | dpm.CommandInit
	c.commanding.Lock()
	defer c.commanding.Unlock()
	acknowledged := func() bool { return !c.flags.differs(dpm.HostCOS) }
	if err := c.awaitReady(ctx); err != nil {
		return err
	}
	if err := c.card.await(ctx, "the acknowledge of an earlier command", acknowledged); err != nil {
		return err
	}
	word := dpm.Commands(c.words.Commands.Load())&^(earlier|bit) | enable
	if on {
		word |= bit
	}
	c.words.Commands.Store(uint32(word))
	c.flags.toggle(dpm.HostCOS)
	defer c.flags.acknowledgeState()
	return c.card.await(ctx, "the acknowledge of the command", acknowledged)
}

func (c *Channel) awaitReady(ctx context.Context) error {
	return c.card.await(ctx, "the channel to be ready", func() bool {
		c.flags.acknowledgeState()
		return c.ready()
	})
}

// TriggerWatchdog starts the watchdog, or keeps it from tripping (DPM manual 4.15).
func (c *Channel) TriggerWatchdog() { c.setWatchdog(c.words.HostWatchdog.Load()) }

// StopWatchdog ends the supervision.
func (c *Channel) StopWatchdog() { c.setWatchdog(0) }

func (c *Channel) setWatchdog(value uint32) {
	c.words.DeviceWatchdog.Store(value)
	c.card.signal()
}
