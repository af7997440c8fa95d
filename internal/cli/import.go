package cli

import (
	"fmt"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/internal/importer"
	"github.com/netx-sim/netx-sim/internal/progress"
	"github.com/netx-sim/netx-sim/sim/clock"
)

type importCommand struct {
	options importer.Options
	out     string
	force   bool
}

func newImport() *cobra.Command {
	var c importCommand
	cmd := &cobra.Command{
		Use:   "import CAPTURE",
		Short: "Turn a capture of Netlink or S7 traffic into a scenario",
		Long: "Turn a pcap or pcapng into a scenario with the stations, the memory that was seen, and the\n" +
			"errors as faults. The scenario goes to standard output. CAPTURE may be - for standard input.",
		Example: `  netx-sim import line2.pcapng -o line2.toml
  netx-sim import line2.pcapng --only 10.0.0.5 --changes`,
		Args: cobra.ExactArgs(1),
		RunE: runs(c.run),
	}
	flags := cmd.Flags()
	flags.StringVarP(&c.out, "out", "o", "", "write the scenario to this `FILE`")
	flags.BoolVarP(&c.force, "force", "f", false, "replace that file if it exists")
	flags.BoolVar(&c.options.Changes, "changes", false, "repeat later changes of values and modes as events")
	flags.DurationVar(&c.options.Slow, "slow", 500*time.Millisecond, "an answer that took this long becomes a delay; 0 for none")
	flags.TextVar(&c.options.Only, "only", netip.Addr{}, "look only at the gateway or PLC with this `IP`")
	return cmd
}

func (c *importCommand) run(cmd *cobra.Command, args []string) error {
	if c.out != "" && isSameFile(c.out, args[0]) {
		return badInputf("--out would replace the capture, %s; choose another name", c.out)
	}
	if c.options.Slow < 0 {
		return badInputf("--slow must not be negative")
	}
	result, err := c.read(cmd, args[0])
	if err != nil {
		return err
	}
	text, err := result.TOML(filepath.Base(args[0]))
	if err != nil {
		return err
	}
	s := result.Scenario
	fmt.Fprintf(cmd.ErrOrStderr(), "%s: %s, %s, %s, %s\n", count(result.Requests, "request"),
		count(len(s.Devices), "device"), count(len(s.PLCs), "PLC"), count(len(s.Faults), "fault"), count(len(s.Events), "event"))
	for _, note := range result.Notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
	if c.out != "" && c.out != "-" {
		return writeNewFile(cmd, c.out, []byte(text), c.force)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), text)
	return err
}

func (c *importCommand) read(cmd *cobra.Command, path string) (result *importer.Result, err error) {
	file := os.Stdin
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return nil, badInput(err)
		}
		defer func() { _ = file.Close() }()
	}
	shown := &shownReader{Reader: file, bar: progress.New(cmd.ErrOrStderr(), clock.Real(), "reading", "bytes")}
	if info, err := file.Stat(); err == nil {
		shown.size = int(info.Size())
	}
	defer shown.bar.Clear()
	if result, err = importer.Import(cmd.Context(), shown, c.options); err != nil {
		return nil, badInputf("%s: %w", printable(path), err)
	}
	return result, nil
}

type shownReader struct {
	io.Reader
	bar        *progress.Bar
	done, size int
}

func (r *shownReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.done += n
	r.bar.Show(r.done, r.size)
	return n, err
}
