package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/daemon"
	"github.com/netx-sim/netx-sim/internal/progress"
	"github.com/netx-sim/netx-sim/internal/sweep"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/fault"
)

// sweptMark starts every file that a sweep writes, and only those does the next remove.
const sweptMark = "# Found by netx-sim sweep: "

type sweepCommand struct {
	sweep.Config
	out string
}

func newSweep() *cobra.Command {
	var c sweepCommand
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO -- CMD...",
		Short: "Try every fault on every request of a program",
		Long: "Run CMD once cleanly, then once for each request that it made and each fault that fits, on fresh devices.\n" +
			"For each hang, crash, broken rule and lost write, write a scenario that repeats it with 'netx-sim run'.",
		Example: `  netx-sim sweep plant.toml -- python3 driver.py
  netx-sim sweep plant.toml --on mpi --max-runs 50 --timeout 10s -- ./driver`,
		Args: scenarioAndCommand(true),
		RunE: runs(c.run),
	}
	flags := cmd.Flags()
	flags.StringVar(&c.out, "out", "sweep", "the `DIR` for the scenarios; those of an earlier sweep are removed")
	flags.DurationVar(&c.Timeout, "timeout", 5*time.Second, "after this long, a run counts as hung")
	// Most runs wait for a timeout, so more of them fit than there are cores.
	flags.IntVarP(&c.Jobs, "jobs", "j", 4*runtime.NumCPU(), "how many runs go at a time")
	flags.IntVar(&c.MaxRuns, "max-runs", 1000, "the most runs; repeats of a request are left out first")
	flags.StringSliceVar(&c.Seams, "on", nil, "strike only on these `SEAMS`, such as mpi,tcp")
	return cmd
}

func (c *sweepCommand) check() error {
	var seams []string
	for _, seam := range fault.Seams() {
		seams = append(seams, seam.String())
	}
	for i, word := range c.Seams {
		if c.Seams[i] = strings.ToLower(word); !slices.Contains(seams, c.Seams[i]) {
			return badInputf("--on is %q; it must be %s", word, tomlfile.Or(seams))
		}
	}
	if info, err := os.Stat(c.out); err == nil && !info.IsDir() || err != nil && !errors.Is(err, os.ErrNotExist) {
		return badInputf("--out %s is no folder", c.out)
	}
	if c.Jobs < 1 || c.MaxRuns < 1 || c.Timeout < time.Millisecond {
		return badInputf("--jobs, --max-runs and --timeout must be above 0")
	}
	return nil
}

func (c *sweepCommand) run(cmd *cobra.Command, args []string) (err error) {
	if err := c.check(); err != nil {
		return err
	}
	if c.Scenario, err = loadForCommand(args); err != nil {
		return err
	}
	bar := progress.New(cmd.ErrOrStderr(), clock.Real(), "sweep", "runs")
	c.Command, c.Progress = args[1:], bar.Show
	c.Daemon = daemon.Config{Options: sim.Options{Clock: clock.Real(), Logger: zap.NewNop()}, Ephemeral: true, PrivateShm: true}
	report, err := sweep.Run(cmd.Context(), c.Config)
	if bar.Clear(); report == nil {
		return err
	}
	if err != nil { // an earlier sweep's files are worth more than half of these
		return fmt.Errorf("the sweep ended after %d of %d runs, and wrote nothing: %w", report.Runs, min(report.Possible, c.MaxRuns), err)
	}
	if err := c.print(cmd.OutOrStdout(), report, args[0]); err != nil || len(report.Findings) == 0 {
		return err
	}
	return fmt.Errorf("the sweep has %s", count(len(report.Findings), "finding"))
}

func (c *sweepCommand) print(out io.Writer, report *sweep.Report, source string) error {
	if err := c.removeEarlier(source); err != nil {
		return err
	}
	t, first := newTable(out), ""
	for i, finding := range report.Findings {
		path, err := c.write(i+1, finding)
		if err != nil {
			return err
		}
		t.row(path, finding.Fault+": "+finding.Text)
		first = cmp.Or(first, path)
	}
	for _, warning := range report.Warnings {
		t.row(warning)
	}
	t.row(fmt.Sprintf("%s with a fault: %d survived it, %d ended with an error, %d never met it. %s.",
		count(report.Runs, "run"), report.Survived, report.GaveUp, report.Unreached, count(len(report.Findings), "finding")))
	if left := report.Possible - report.Runs; left > 0 {
		t.row(fmt.Sprintf("%d more were left out; see --max-runs.", left))
	}
	if first != "" {
		t.row("Repeat one with: " + c.repeat(first))
	}
	return t.Flush()
}

func (c *sweepCommand) repeat(path string) string {
	words := []string{"netx-sim", "run", shellWord(path), "--"}
	for _, word := range c.Command {
		words = append(words, shellWord(word))
	}
	return strings.Join(words, " ")
}

// removeEarlier spares the scenario of this sweep, which may be one of them.
func (c *sweepCommand) removeEarlier(source string) error {
	entries, _ := os.ReadDir(c.out) // no folder, no files
	own, _ := os.Stat(source)
	for _, entry := range entries {
		path := filepath.Join(c.out, entry.Name())
		if info, err := entry.Info(); err != nil || !info.Mode().IsRegular() || !sweptName.MatchString(entry.Name()) || os.SameFile(info, own) {
			continue
		}
		if content, _ := readLimited(path, tomlfile.MaxSize); strings.HasPrefix(string(content), sweptMark) {
			if err := os.Remove(path); err != nil {
				return err
			}
		}
	}
	return nil
}

var sweptName = regexp.MustCompile(`^[0-9]{3,}-[a-z-]+\.toml$`)

// write takes the next free number, so that it replaces no file of the user's.
func (c *sweepCommand) write(number int, finding sweep.Finding) (string, error) {
	text, err := finding.Scenario.TOML()
	if err = errors.Join(err, os.MkdirAll(c.out, 0o755)); err != nil {
		return "", err
	}
	for ; ; number++ {
		path := filepath.Join(c.out, fmt.Sprintf("%03d-%s.toml", number, finding.Kind))
		if _, err := os.Lstat(path); err != nil {
			head := fmt.Sprintf("%s%s\n# %s\n#\n#   %s\n\n", sweptMark, printable(finding.Fault), printable(finding.Text), printable(c.repeat(path)))
			return path, os.WriteFile(path, []byte(head+text), 0o644)
		}
	}
}
