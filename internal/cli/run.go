package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/internal/command"
	"github.com/netx-sim/netx-sim/internal/runner"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

type runCommand struct {
	daemon  daemonFlags
	junit   string
	strict  bool
	timeout time.Duration
}

func newRun() *cobra.Command {
	var c runCommand
	cmd := &cobra.Command{
		Use:   "run SCENARIO [-- CMD...]",
		Short: "Follow a scenario's steps, or wrap a program",
		Long: "Start a scenario on free ports and follow its [[step]] tables. CMD finds the first device in\n" +
			"NETX_SIM_NETLINK, NETX_SIM_SHM, NETX_SIM_S7 and NETX_SIM_NETX, and the control API in NETX_SIM_CONTROL.",
		Example: `  netx-sim run scenarios/watchdog-trip.toml
  netx-sim run plant.toml --strict --junit report.xml -- python3 driver.py`,
		Args:    scenarioAndCommand(false),
		PreRunE: checkOutputs,
		RunE:    runs(c.run),
	}
	c.daemon.add(cmd)
	c.daemon.alwaysEphemeral(cmd)
	cmd.Flags().StringVar(&c.junit, "junit", "", "write a JUnit report to this `FILE`")
	cmd.Flags().BoolVar(&c.strict, "strict", false, "fail if the checker finds an error")
	cmd.Flags().DurationVar(&c.timeout, "timeout", 10*time.Minute, "the most that CMD may take")
	return cmd
}

func scenarioAndCommand(needsCommand bool) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch dash := cmd.ArgsLenAtDash(); {
		case len(args) == 0 || dash == 0:
			return errors.New("the scenario is missing")
		case dash > 1 || dash < 0 && len(args) > 1:
			return errors.New("give one scenario, and put -- before the command")
		case len(args) == 1 && (needsCommand || dash == 1):
			return errors.New("the command is missing; put it after --")
		}
		return nil
	}
}

func loadForCommand(args []string) (*scenario.Scenario, error) {
	description, err := scenario.Load(args[0])
	if err != nil {
		return nil, badInput(err)
	}
	if len(args) > 1 {
		_, err = exec.LookPath(args[1])
	}
	return description, err
}

func (c *runCommand) run(cmd *cobra.Command, args []string) error {
	description, err := loadForCommand(args)
	if err != nil {
		return err
	}
	out, file := cmd.OutOrStdout(), args[0]
	report, err := runner.Run(cmd.Context(), runner.Config{
		Scenario: description, Daemon: c.daemon.resolve(cmd), Timeout: c.timeout, Strict: c.strict,
		Command: command.Spec{Args: args[1:], Stdin: os.Stdin, Stdout: out, Stderr: cmd.ErrOrStderr()},
		Stepped: func(result runner.Result) { printResult(out, file, result) },
	})
	if errors.Is(err, runner.ErrNoCommand) {
		return badInput(err)
	} else if report == nil {
		return withWayOut(err)
	}
	printReport(out, report)
	if c.junit != "" {
		content, encodeErr := report.JUnit(file)
		err = errors.Join(err, encodeErr, os.WriteFile(c.junit, content, 0o644))
	}
	if report.Failed() {
		return errors.Join(err, errors.New("the run has failed"))
	}
	return err
}

func printResult(out io.Writer, file string, r runner.Result) {
	switch place := fmt.Sprint(file, ":", r.Line, ": "); {
	case r.Skipped:
	case r.Failure == nil:
		fmt.Fprintln(out, "ok  ", printable(r.Name))
	default:
		if r.Line == 0 {
			place = ""
		}
		fmt.Fprintf(out, "FAIL %s%s\n", place, printable(r.Name))
		for line := range strings.Lines(r.Details()) {
			fmt.Fprintln(out, "    ", printable(strings.TrimSuffix(line, "\n")))
		}
	}
}

func printReport(out io.Writer, r *runner.Report) {
	fmt.Fprintln(out)
	for _, violation := range r.Violations {
		fmt.Fprintln(out, printable(violation.String()))
	}
	for _, name := range r.NeverFired {
		fmt.Fprintf(out, "the fault %q never fired\n", name)
	}
	for _, topic := range r.Coverage.Topics() {
		printWords(out, topic.Name+" met:", topic.Met)
		printWords(out, topic.Name+" never met:", topic.Never)
	}
	if len(r.Results) == 0 {
		fmt.Fprintln(out, "nothing was tested: the scenario has no [[step]], and no command follows --")
	}
	var passed, failed, skipped int
	for _, result := range r.Results {
		switch {
		case result.Skipped:
			skipped++
		case result.Failure != nil:
			failed++
		default:
			passed++
		}
	}
	fmt.Fprintf(out, "steps: %d ok, %d failed, %d skipped\n", passed, failed, skipped)
}

func printWords(out io.Writer, label string, words []string) {
	const width, indent = 110, 25
	line := fmt.Sprintf("%-*s", indent, label)
	for _, word := range words {
		if len(line)+len(word) > width {
			fmt.Fprintln(out, line)
			line = strings.Repeat(" ", indent)
		}
		line += " " + word
	}
	if len(words) == 0 {
		line += " none"
	}
	fmt.Fprintln(out, line)
}
