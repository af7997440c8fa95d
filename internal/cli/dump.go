package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/internal/dpmview"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

type dumpCommand struct {
	shm, only string
	json      bool
}

func newDump() *cobra.Command {
	var c dumpCommand
	cmd := &cobra.Command{
		Use:   "dump [FILE]",
		Short: "Show a dual-port memory, field by field",
		Long:  "Show a dual-port memory, field by field. It only reads, so it can run beside a driver, and on a copy of a shared file.",
		Example: `  netx-sim dump
  netx-sim dump --shm gw1 --block "common status"
  netx-sim dump crashed.dpm --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: runs(c.run),
	}
	cmd.Flags().StringVar(&c.shm, "shm", "", "the shared `FILE`, or its device's name (default NETX_SIM_SHM, or the only device)")
	cmd.Flags().StringVar(&c.only, "block", "", "show only the blocks with this `TEXT` in their names")
	cmd.Flags().BoolVar(&c.json, "json", false, "print JSON")
	return cmd
}

func (c *dumpCommand) run(cmd *cobra.Command, args []string) (err error) {
	word := c.shm
	switch {
	case len(args) > 0 && word != "":
		return badInputf("give FILE or --shm, not both")
	case len(args) > 0:
		word = args[0]
	case word == "":
		if word, err = onlySharedFile(); word == "" {
			return cmp.Or(err, withServeHint(fmt.Errorf("no device shares its memory: %w", os.ErrNotExist)))
		}
	}
	image, err := readImage(sharedFile(word))
	if err != nil {
		return withServeHint(err)
	}
	blocks := slices.DeleteFunc(dpmview.Blocks(image, dpmview.Channels(image)), func(b dpmview.Block) bool {
		return !strings.Contains(b.Name, strings.ToLower(c.only))
	})
	if len(blocks) == 0 {
		return badInputf("no block has %q in its name; leave out --block to see them all", c.only)
	}
	if c.json {
		return printJSON(cmd.OutOrStdout(), blocks)
	}
	t := newTable(cmd.OutOrStdout())
	listBlocks(t, blocks)
	return t.Flush()
}

func readImage(path string) (*dpm.Image, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(file, dpm.Size+1))
	if err = errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	if len(content) != dpm.Size && len(content) != dpm.SmallSize {
		return nil, badInputf("%s is no dual-port memory, which has 16 or 64 KiB", path)
	}
	image := dpm.NewImage(len(content))
	image.Write(0, content)
	return image, nil
}

func listBlocks(t table, blocks []dpmview.Block) {
	for i, b := range blocks {
		if i > 0 {
			t.row()
		}
		heading := fmt.Sprintf("0x%04X %s, %d bytes, written by %s", b.Offset, b.Name, b.Size, b.Writer)
		if b.Holder != "" {
			heading += ", held by " + b.Holder
		}
		t.row(heading)
		for _, f := range b.Fields {
			t.row(fmt.Sprintf("  0x%04X", f.Offset), f.Name, f.Value)
		}
	}
}
