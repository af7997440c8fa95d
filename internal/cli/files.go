package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/progress"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// maxFile is the largest flash that a scenario can give a device.
const maxFile = 256 << 20

type filesCommand struct {
	cardFlags
	channel choice
	force   bool
}

type fileWork func(ctx context.Context, cmd *cobra.Command, system *host.System, args []string, alive func()) error

func newFiles() *cobra.Command {
	c := &filesCommand{channel: oneOf("0", "1", "2", "3", "4", "5", "system")}
	cmd := &cobra.Command{
		Use:   "files",
		Short: "List, fetch, store and delete the files in a card's flash",
		Example: `  netx-sim files put mpi.nxf
  netx-sim files ls
  netx-sim files get NETXSIM.NXD - --netx 127.0.0.1`,
		Args: cobra.NoArgs,
		RunE: needsSubcommand,
	}
	c.add(cmd)
	cmd.PersistentFlags().Var(&c.channel, "channel", "the folder")
	get := c.subcommand("get NAME [FILE]", "Fetch a file; FILE may be - for standard output", "get mpi.nxf backup.nxf", cobra.RangeArgs(1, 2), c.get)
	get.Flags().BoolVarP(&c.force, "force", "f", false, "replace FILE if it exists")
	cmd.AddCommand(
		c.subcommand("ls", "List the files of all folders, or of --channel", "ls --channel 0", cobra.NoArgs, c.list),
		get,
		c.subcommand("put FILE [NAME]", "Store a file", "put bus.toml NETXSIM.NXD", cobra.RangeArgs(1, 2), c.put),
		c.subcommand("rm NAME...", "Delete files", "rm mpi.nxf", cobra.MinimumNArgs(1), c.remove),
	)
	return cmd
}

func (c *filesCommand) subcommand(use, short, example string, args cobra.PositionalArgs, work fileWork) *cobra.Command {
	return &cobra.Command{
		Use: use, Short: short, Example: "  netx-sim files " + example, Args: args,
		RunE: runs(func(cmd *cobra.Command, args []string) error {
			return c.use(cmd.Context(), func(ctx context.Context, b board, alive func()) error {
				return work(ctx, cmd, b.System(), args, alive)
			})
		}),
	}
}

func folderNamed(word string) uint32 {
	number, err := strconv.ParseUint(word, 10, 32)
	if err != nil {
		return host.SystemFolder
	}
	return uint32(number)
}

func (c *filesCommand) folder() uint32 { return folderNamed(c.channel.String()) }

func (c *filesCommand) list(ctx context.Context, cmd *cobra.Command, system *host.System, _ []string, alive func()) error {
	folders := c.channel.words
	if cmd.Flags().Changed("channel") {
		folders = []string{c.channel.String()}
	}
	t := newTable(cmd.OutOrStdout())
	t.row("CHANNEL", "NAME", "BYTES")
	for _, folder := range folders {
		files, err := system.List(ctx, folderNamed(folder))
		if alive(); err != nil {
			return err
		}
		for _, file := range files {
			t.row(folder, file.Name, file.Size)
		}
	}
	return t.Flush()
}

func showTransfer(cmd *cobra.Command, name string, alive func()) (report host.Progress, done func()) {
	bar := progress.New(cmd.ErrOrStderr(), clock.Real(), printable(name), "bytes")
	return func(done, total int) {
		alive()
		bar.Show(done, total)
	}, bar.Clear
}

func (c *filesCommand) get(ctx context.Context, cmd *cobra.Command, system *host.System, args []string, alive func()) error {
	name, path := args[0], args[len(args)-1]
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, filepath.Base(name))
	}
	report, done := showTransfer(cmd, name, alive)
	content, err := system.Upload(ctx, c.folder(), name, report)
	if done(); err != nil {
		return fmt.Errorf("%s: %w", printable(name), err)
	}
	if path == "-" {
		_, err = cmd.OutOrStdout().Write(content)
		return err
	}
	return writeNewFile(cmd, path, content, c.force)
}

func (c *filesCommand) put(ctx context.Context, cmd *cobra.Command, system *host.System, args []string, alive func()) error {
	content, err := readLimited(args[0], maxFile)
	if err != nil {
		return badInput(err)
	}
	name := filepath.Base(args[0])
	if len(args) > 1 {
		name = args[1]
	}
	report, done := showTransfer(cmd, name, alive)
	err = system.Download(ctx, c.folder(), name, content, report)
	if done(); err != nil {
		return fmt.Errorf("%s: %w%s", printable(name), err, refusalHint(err))
	}
	fmt.Fprintf(cmd.OutOrStdout(), "stored %s, %s%s\n", printable(name), count(len(content), "byte"), nextStep(name, c.channel.String()))
	return nil
}

func refusalHint(err error) string {
	switch {
	case errors.Is(err, packet.InvalidFileName):
		return "\nA name has at most 15 characters and no folder; give another as the second argument"
	case errors.Is(err, packet.WrongDeviceClass):
		return "\nMake the file with the device's --profile or --device-class"
	case errors.Is(err, packet.ConfigurationFault):
		return "\nThe daemon's journal says what is wrong with the file"
	}
	return ""
}

func nextStep(name, channel string) string {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".nxf", ".nxo":
		return "; 'netx-sim reset' starts it"
	case ".nxd":
		return "; 'netx-sim reset --channel " + channel + "' applies it"
	}
	return ""
}

func (c *filesCommand) remove(ctx context.Context, _ *cobra.Command, system *host.System, names []string, alive func()) error {
	for _, name := range names {
		if err := system.Delete(ctx, c.folder(), name); err != nil {
			return fmt.Errorf("%s: %w", printable(name), err)
		}
		alive()
	}
	return nil
}

func readLimited(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err == nil && int64(len(content)) > limit {
		err = fmt.Errorf("%s has more than %d MiB", path, limit>>20)
	}
	return content, errors.Join(err, file.Close())
}

// writeNewFile replaces a file only with force.
func writeNewFile(cmd *cobra.Command, path string, content []byte, force bool) error {
	mode := os.O_EXCL
	if force {
		mode = os.O_TRUNC
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|mode, 0o644)
	if errors.Is(err, os.ErrExist) {
		return fmt.Errorf("%s exists; --force replaces it", path)
	} else if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Close()); err == nil {
		fmt.Fprintf(cmd.OutOrStdout(), "wrote %s, %s\n", printable(path), count(len(content), "byte"))
	}
	return err
}
