package cli

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/dpmview"
	"github.com/netx-sim/netx-sim/sim/packet"
)

func newInfo() *cobra.Command {
	var flags cardFlags
	cmd := &cobra.Command{
		Use:   "info",
		Short: "Show a card's identity, firmware and state",
		Example: `  netx-sim info
  netx-sim info --shm gw1
  netx-sim info --netx 127.0.0.1`,
		Args: cobra.NoArgs,
		RunE: runs(func(cmd *cobra.Command, _ []string) error {
			return flags.use(cmd.Context(), func(ctx context.Context, b board, _ func()) error {
				info, err := b.System().Info(ctx)
				if err != nil {
					return err
				}
				return printInfo(cmd.OutOrStdout(), info)
			})
		}),
	}
	flags.add(cmd)
	return cmd
}

func printInfo(out io.Writer, info host.Info) error {
	t := newTable(out)
	t.row("Device number", info.DeviceNumber)
	t.row("Serial number", info.SerialNumber)
	t.rowf("Device class", "0x%04X, hardware revision %d, compatibility %d", info.DeviceClass, info.HwRevision, info.HwCompatibility)
	t.rowf("Hardware options", "%04X", info.HwOptions)
	t.rowf("Produced", "week %d of %d, by manufacturer %d", info.ProductionDate&0xFF, 2000+info.ProductionDate>>8, info.Manufacturer)
	t.rowf("Licences", "0x%08X 0x%08X", info.LicenseFlags1, info.LicenseFlags2)
	t.rowf("Dual-port memory", "%d KiB, cookie %q", info.TotalSize>>10, info.Cookie[:])
	t.row("System", firmwareText(info.Firmware))
	t.rowf("Running for", "%s, CPU load %.2f %%", time.Duration(info.Status.TimeSinceStart)*time.Second, float64(info.Status.CPULoad)/100)
	if info.Status.Error != 0 {
		t.row("System error", info.Status.Error)
	}
	if info.Status.BootError != 0 {
		t.row("Boot error", packet.Status(info.Status.BootError).Error())
	}
	for _, c := range info.Channels {
		t.row(fmt.Sprint("Channel ", c.Number), firmwareText(c.Firmware))
		t.rowf("  State", "%s: %s", c.Status.State, dpmview.StateText(c.Status.Flags))
		if c.Status.Error != 0 {
			t.row("  Error", packet.Status(c.Status.Error).Error())
		}
		t.rowf("  Slaves", "%d configured, %d active, %d faulted", c.Status.Master.Configured, c.Status.Master.Active, c.Status.Master.Faulted)
		t.row("  Watchdog", time.Duration(c.Status.WatchdogTime)*time.Millisecond)
	}
	return t.Flush()
}

func firmwareText(f host.Firmware) string {
	v := f.Version
	return fmt.Sprintf("%s %d.%d.%d.%d, %s", f.Name, v[0], v[1], v[2], v[3], f.Date.Format(time.DateOnly))
}
