package rcx

import (
	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/packet"
)

func switchParameter(r *Request) (on bool, err error) {
	parameter := decode[uint32](r.Data)
	if parameter != body.SwitchOn && parameter != body.SwitchOff {
		return false, because(packet.InvalidParameter, "ulParam is %d; it must be 1 or 2", parameter)
	}
	return parameter == body.SwitchOn, nil
}

// startStop is section 4.4.3.
func (c *Channel) startStop(r *Request) (any, error) {
	on, err := switchParameter(r)
	if err != nil {
		return nil, err
	}
	return nil, c.setBus(on)
}

// lockUnlock is section 4.5.2.
func (c *Channel) lockUnlock(r *Request) (any, error) {
	locked, err := switchParameter(r)
	if err == nil {
		c.setLock(locked)
	}
	return nil, err
}

// initByPacket is section 4.9.3.3.
func (c *Channel) initByPacket(r *Request) (any, error) {
	if c.locked {
		return nil, packet.ConfigLocked
	}
	c.kernel.afterAnswer(r, packet.FirstChannel+uint32(c.layout.Number), 0, c.initialise)
	return nil, nil
}

// deleteConfiguration is section 4.19. It shows at the next channel init, and
// only if no file configures the channel.
func (c *Channel) deleteConfiguration(*Request) (any, error) {
	if c.locked {
		return nil, packet.ConfigLocked
	}
	c.configDeleted = true
	return nil, nil
}

// application is the host program that gets a channel's indications (section 4.18).
type application struct {
	mailbox    *mailbox
	src, srcID uint32
	lastID     uint32
}

func (c *Channel) register(r *Request) (any, error) {
	if c.application != nil {
		return nil, packet.AlreadyRegistered
	}
	c.application = &application{mailbox: r.mailbox, src: r.Src, srcID: r.SrcID}
	return nil, nil
}

func (c *Channel) unregister(*Request) (any, error) {
	if c.application == nil {
		return nil, packet.NotRegistered
	}
	c.application = nil
	return nil, nil
}

// Indicate sends an unasked packet to the registered application. It returns the
// packet's ulId, by which a response can be told, or false if there is no such
// application or its queue is full.
func (c *Channel) Indicate(cmd packet.Cmd, data []byte) (id uint32, sent bool) {
	if c.application == nil {
		return 0, false
	}
	return c.IndicateFrom(c.application.srcID, cmd, data)
}
