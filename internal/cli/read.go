package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/plcread"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

type readCommand struct {
	plcFlags
	length int
	out    io.Writer
}

func newRead() *cobra.Command {
	var c readCommand
	cmd := &cobra.Command{
		Use:   "read ADDRESS...",
		Short: "Read values from a PLC",
		Long:  "Read values from a PLC and print one a line. The word status stands for the CPU's operating mode.",
		Example: `  netx-sim read DB1.DBW0 M10.3 T3 status
  netx-sim read DB1.DBD4 --type REAL
  netx-sim read DB1.DBB0 --length 16
  netx-sim read DB1.DBW0 --shm gw1`,
		Args: cobra.MinimumNArgs(1),
		RunE: runs(c.run),
	}
	c.add(cmd)
	cmd.Flags().IntVarP(&c.length, "length", "n", 0, "read this many bytes and show them in hexadecimal")
	return cmd
}

func (c *readCommand) run(cmd *cobra.Command, words []string) error {
	c.out = cmd.OutOrStdout()
	t, err := c.valueType()
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("length") {
		if c.length < 1 || c.length > plcmodel.MaxSize || t != plcmodel.Natural && t != plcmodel.BYTES {
			return badInputf("--length takes 1 to %d, and no other --type than BYTES", plcmodel.MaxSize)
		}
		t = plcmodel.BYTES
	}
	steps := make([]step, len(words))
	for i, word := range words {
		if steps[i], err = c.stepFor(word, t); err != nil {
			return badInput(err)
		}
	}
	return c.perform(cmd.Context(), steps)
}

func (c *readCommand) stepFor(word string, t plcmodel.Type) (step, error) {
	if strings.EqualFold(word, "status") {
		return c.printStatus, nil
	}
	address, err := plcmodel.ParseAddress(word)
	if err != nil {
		return nil, err
	}
	// Reading zeros finds a type that does not fit the address, before anything is sent.
	if _, _, err := plcread.Text(address, t, c.length, func([]byte) error { return nil }); err != nil {
		return nil, err
	}
	return func(ctx context.Context, plc *host.MPI) error {
		text, _, err := plcread.Text(address, t, c.length, func(data []byte) error { return plc.Read(ctx, c.station, address.Location, data) })
		if err != nil {
			return fmt.Errorf("%s: %w", address, err)
		}
		_, err = fmt.Fprintln(c.out, text)
		return err
	}, nil
}

func (c *readCommand) printStatus(ctx context.Context, plc *host.MPI) error {
	mode, err := plc.Status(ctx, c.station)
	if err == nil {
		_, err = fmt.Fprintln(c.out, mode)
	}
	return err
}
