package host

import (
	"context"
	"fmt"
	"sync"

	"github.com/netx-sim/netx-sim/sim/dpm"
)

// ReadFastInput is [Channel.ReadInput] for the small second image, which the cifX API calls area 1.
func (c *Channel) ReadFastInput(ctx context.Context, offset int, data []byte) error {
	return c.exchangeFast(ctx, &c.reading, c.layout.FastInput, c.Status().InputMode, offset, data, c.card.image.Read)
}

// WriteFastOutput is [Channel.WriteOutput] for the small second image.
func (c *Channel) WriteFastOutput(ctx context.Context, offset int, data []byte) error {
	return c.exchangeFast(ctx, &c.writing, c.layout.FastOutput, c.Status().OutputMode, offset, data, c.card.image.Write)
}

func (c *Channel) exchangeFast(ctx context.Context, mu *sync.Mutex, block dpm.Block, mode dpm.ExchangeMode, offset int, data []byte, move func(int, []byte)) error {
	if block.Flag == 0 { // a cell of 8 bits has none to spare
		mode = dpm.Uncontrolled
	}
	return c.exchange(ctx, mu, block, mode, offset, data, move)
}

// WriteControl copies to the control block, without announcing a change of state.
func (c *Channel) WriteControl(offset int, data []byte) error {
	block := c.layout.Control
	if offset < 0 || offset > block.Size-len(data) {
		return fmt.Errorf("%d bytes at offset %d are not within the control block's %d", len(data), offset, block.Size)
	}
	c.card.image.Write(block.Offset+offset, data)
	c.card.signal()
	return nil
}
