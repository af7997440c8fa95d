package host

import (
	"context"
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// scanTime is the cycle of RunMSTR. Each scan stands in the journal, so it does not spin.
const scanTime = time.Millisecond

// ScanMSTR is one cycle of an MBP_MSTR block. The channel keeps the state of
// instances 0 to 63, so each block in use needs a number of its own.
func (c *Channel) ScanMSTR(ctx context.Context, instance int, block *mstr.Block) error {
	switch words := len(block.Control) + len(block.Data); {
	case instance < 0 || instance >= omb.Instances:
		return fmt.Errorf("instances are 0 to %d, not %d", omb.Instances-1, instance)
	case words > omb.MaxScanWords:
		return fmt.Errorf("CONTROL and DATABUF have %d words; the limit is %d", words, omb.MaxScanWords)
	}
	scan := omb.Scan{Instance: uint16(instance), Control: block.Control, Data: block.Data}
	scan.SetPin(omb.Enable, block.Enable)
	scan.SetPin(omb.Abort, block.Abort)
	data, err := c.Call(ctx, packet.MSTRScan, scan.Encode())
	if err != nil {
		return err
	}
	scan, whole := omb.ParseScan(data)
	if !whole || len(scan.Control) != len(block.Control) || len(scan.Data) != len(block.Data) {
		return fmt.Errorf("the answer does not fit the block: % x", data)
	}
	copy(block.Control, scan.Control)
	copy(block.Data, scan.Data)
	block.Active, block.Error, block.Success = scan.Pins&omb.Active != 0, scan.Pins&omb.Error != 0, scan.Pins&omb.Success != 0
	return nil
}

// RunMSTR scans a block until its operation has ended, and changes control and data
// in place. The block's own error is an [mstr.Code].
//
// If the context ends first, the instance keeps its path until it is used again.
func (c *Channel) RunMSTR(ctx context.Context, instance int, control, data []uint16) error {
	block := mstr.Block{Control: control, Data: data}
	// A scan that is not enabled ends whatever the instance was left with.
	if err := c.ScanMSTR(ctx, instance, &block); err != nil {
		return err
	}
	for block.Enable = true; ; {
		switch err := c.ScanMSTR(ctx, instance, &block); {
		case err != nil || block.Success:
			return err
		case block.Error:
			return block.Code()
		}
		select {
		case <-time.After(scanTime):
		case <-ctx.Done():
			return fmt.Errorf("waiting for MBP_MSTR: %w", context.Cause(ctx))
		}
	}
}
