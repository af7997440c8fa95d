package host

import (
	"context"
	"fmt"
	"sync"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// ReadInput copies from the input image, with the handshake that the channel is set
// to. As with Hilscher's driver, a host-controlled read gives what the device
// stored after the read before it. The data is current only while [Channel.Communicating].
func (c *Channel) ReadInput(ctx context.Context, offset int, data []byte) error {
	return c.exchange(ctx, &c.reading, c.layout.Input, c.Status().InputMode, offset, data, c.card.image.Read)
}

// WriteOutput copies to the output image, with the handshake that the channel is set to.
func (c *Channel) WriteOutput(ctx context.Context, offset int, data []byte) error {
	return c.exchange(ctx, &c.writing, c.layout.Output, c.Status().OutputMode, offset, data, c.card.image.Write)
}

func (c *Channel) exchange(ctx context.Context, mu *sync.Mutex, block dpm.Block, mode dpm.ExchangeMode, offset int, data []byte, move func(int, []byte)) error {
	switch {
	case offset < 0 || offset > block.Size-len(data):
		return fmt.Errorf("%d bytes at offset %d are not within the image's %d", len(data), offset, block.Size)
	case !c.has(dpm.ChannelRun):
		return fmt.Errorf("the channel is not running: %w", packet.NotConfigured)
	case mode == dpm.Uncontrolled:
		move(block.Offset+offset, data)
		return nil
	}
	mu.Lock()
	defer mu.Unlock()
	ours := func() bool { return c.flags.differs(block.Flag) == (mode == dpm.DeviceControlled) }
	if err := c.card.await(ctx, "the process image", ours); err != nil {
		return err
	}
	move(block.Offset+offset, data)
	c.flags.toggle(block.Flag)
	return nil
}
