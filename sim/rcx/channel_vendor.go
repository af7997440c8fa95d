package rcx

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/packet"
)

// This file is for a stack whose vendor gave it packets of its own for what the
// kernel does: configuring, registering, starting and stopping.

// Configurable is a [Stack] that takes its configuration as a packet.
type Configurable interface {
	// Configures reports whether Handle takes this command even while the stack is stopped.
	Configures(packet.Cmd) bool
}

func (c *Channel) configures(cmd packet.Cmd) bool {
	stack, ok := c.stack.(Configurable)
	return ok && stack.Configures(cmd)
}

// Registered reports whether an application takes the channel's indications.
func (c *Channel) Registered() bool { return c.application != nil }

// Register makes the request's sender that application, unless there is one.
func (c *Channel) Register(r *Request) bool {
	_, err := c.register(r)
	return err == nil
}

// Unregister reports whether there was an application.
func (c *Channel) Unregister() bool {
	_, err := c.unregister(nil)
	return err == nil
}

// IndicateFrom is [Channel.Indicate] with a ulSrcId of the stack's own.
func (c *Channel) IndicateFrom(srcID uint32, cmd packet.Cmd, data []byte) (id uint32, sent bool) {
	app := c.application
	if app == nil {
		return 0, false
	}
	app.lastID++
	// A response repeats this header, so ulDest must lead back to the channel.
	dest := packet.FirstChannel + uint32(c.layout.Number)
	if app.mailbox == c.mailbox {
		dest = packet.Local
	}
	header := packet.Header{Dest: dest, Src: app.src, DestID: app.srcID, SrcID: srcID, ID: app.lastID, Cmd: cmd}
	return app.lastID, app.mailbox.indicate(packet.Packet{Header: header, Data: data})
}

// SwitchBus is the host's Bus On or Bus Off.
func (c *Channel) SwitchBus(on bool) packet.Status {
	if err := c.setBus(on); err != nil {
		return statusOf(err)
	}
	return packet.OK
}

// Locked reports whether the host has locked the configuration.
func (c *Channel) Locked() bool { return c.locked }

// Configured says that the stack has taken a configuration for the next channel init.
// That lives in RAM: it counts for as long as holds says so, which is until the host
// deletes it or the device restarts.
func (c *Channel) Configured() (holds func() bool) {
	c.configDeleted = false
	boot := c.mailbox
	return func() bool { return !boot.closed && !c.configDeleted }
}

// StartAs replaces the channel's AutoStart and watchdog time. A stack calls it in
// Start, and undo in Stop.
func (c *Channel) StartAs(autoStart bool, watchdog time.Duration) (undo func()) {
	autoStartBefore, watchdogBefore := c.config.AutoStart, c.watchdog.time
	c.config.AutoStart, c.watchdog.time = autoStart, watchdog
	return func() { c.config.AutoStart, c.watchdog.time = autoStartBefore, watchdogBefore }
}
