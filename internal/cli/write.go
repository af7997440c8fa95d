package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// notAFlag is put before a negative number. No argument can hold a NUL by itself.
const notAFlag = "\x00"

func newWrite() *cobra.Command {
	var flags plcFlags
	cmd := &cobra.Command{
		Use:   "write ADDRESS VALUE [ADDRESS VALUE]...",
		Short: "Write values to a PLC",
		Example: `  netx-sim write DB1.DBW0 42
  netx-sim write DB1.DBD4 -21.5 M10.3 true T3 2.5s
  netx-sim write DB1.DBB20 "pump 1" --type STRING
  netx-sim write DB1.DBB40 "de ad be ef" --type BYTES`,
		Args: addressesAndValues,
		RunE: runs(func(cmd *cobra.Command, args []string) error { return write(cmd.Context(), &flags, args) }),
	}
	flags.add(cmd)
	return cmd
}

func addressesAndValues(cmd *cobra.Command, args []string) error {
	if len(args) == 0 || len(args)%2 != 0 {
		return fmt.Errorf("%s takes a value after each address, but got %s", cmd.Name(), count(len(args), "word"))
	}
	return nil
}

// protectNegativeValues keeps the -5 of "write MW0 -5" from being taken for a flag.
func protectNegativeValues(args []string) []string {
	if len(args) == 0 || args[0] != "write" && args[0] != "ctl" {
		return args
	}
	args = slices.Clone(args)
	for i := 1; i < len(args); i++ {
		negative := len(args[i]) > 1 && args[i][0] == '-' && strings.ContainsAny(args[i][1:2], "0123456789.")
		_, notPLC := plcmodel.ParseAddress(args[i-1])
		if _, notDrive := sis.ParseIDN(args[i-1]); negative && (notPLC == nil || notDrive == nil) {
			args[i] = notAFlag + args[i]
		}
	}
	return args
}

func write(ctx context.Context, flags *plcFlags, args []string) error {
	t, err := flags.valueType()
	if err != nil {
		return err
	}
	var steps []step
	for pair := range slices.Chunk(args, 2) {
		address, err := plcmodel.ParseAddress(pair[0])
		if err != nil {
			return badInput(err)
		}
		value, err := plcmodel.ParseValue(address, t, strings.TrimPrefix(pair[1], notAFlag))
		if err != nil {
			return badInput(err)
		}
		steps = append(steps, func(ctx context.Context, plc *host.MPI) error {
			if err := plc.Set(ctx, flags.station, value); err != nil {
				return fmt.Errorf("%s: %w", address, err)
			}
			return nil
		})
	}
	return flags.perform(ctx, steps)
}
