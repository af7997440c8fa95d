package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/sim/dpm"
)

func newReset() *cobra.Command {
	var flags cardFlags
	// The place of each word is its dpm.ResetMode, and that of each channel its number.
	mode, channel := oneOf("cold", "warm", "boot", "update"), oneOf("0", "1", "2", "3")
	cmd := &cobra.Command{
		Use:   "reset",
		Short: "Restart a card, or one of its channels",
		Long:  "Restart a card, or one of its channels, and wait until it is ready again.",
		Example: `  netx-sim reset
  netx-sim reset --mode boot
  netx-sim reset --channel 0 --netx 127.0.0.1`,
		Args: cobra.NoArgs,
		RunE: runs(func(cmd *cobra.Command, _ []string) error {
			return flags.use(cmd.Context(), func(ctx context.Context, b board, _ func()) (err error) {
				what := "the card"
				if cmd.Flags().Changed("channel") {
					what, err = "channel "+channel.String(), b.InitChannel(ctx, channel.chosen)
				} else {
					err = b.Reset(ctx, dpm.ResetMode(mode.chosen))
				}
				if err == nil {
					fmt.Fprintln(cmd.OutOrStdout(), what, "is ready")
				}
				return err
			})
		}),
	}
	flags.add(cmd)
	cmd.Flags().Var(&mode, "mode", "boot stays in the boot loader")
	cmd.Flags().Var(&channel, "channel", "restart only this channel, by a channel init")
	cmd.Flags().Lookup("channel").DefValue = ""
	cmd.MarkFlagsMutuallyExclusive("mode", "channel")
	return cmd
}
