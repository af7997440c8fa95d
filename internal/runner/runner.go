// Package runner follows the steps of a scenario, around a user's command if there is one.
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/command"
	"github.com/netx-sim/netx-sim/internal/daemon"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

const (
	defaultTimeout = 5 * time.Second
	// drainTime bounds the wait for the last bytes of a command that has ended.
	drainTime = time.Second
)

// ErrNoCommand means that a step runs the command, and there is none.
var ErrNoCommand = errors.New("a step runs the command, but none was given; put it after --")

// Config describes one run.
type Config struct {
	Scenario *scenario.Scenario
	Daemon   daemon.Config
	// Command has no Args if there is none. Timeout is how long it may take.
	Command command.Spec
	Timeout time.Duration
	Strict  bool
	// These may be nil. Ended sees the simulator after the last step.
	BeforeCommand, Ended func(*sim.Simulator)
	Stepped              func(Result)
}

// Result is what came of one step.
type Result struct {
	Name    string
	Line    int
	Took    time.Duration
	Skipped bool
	// Failure is nil if all was as expected. Exchanges are the last ones before it.
	Failure   error
	Exchanges []journal.Entry
}

// Report is what came of a run.
type Report struct {
	Results []Result
	sim.Summary
	Coverage Coverage
	// Command is nil unless it has run.
	Command *command.Outcome
}

// Failed reports whether any step did.
func (r *Report) Failed() bool {
	return slices.ContainsFunc(r.Results, func(result Result) bool { return result.Failure != nil })
}

type run struct {
	Config
	*daemon.Daemon
	report  Report
	witness *witness
	hosts   map[*sim.Device]*deviceHost
	process *command.Process
	failed  bool // the remaining steps are skipped
}

// Run returns an error only if the run could not take place.
func Run(ctx context.Context, config Config) (*Report, error) {
	steps, err := stepsOf(config)
	if err != nil {
		return nil, err
	}
	if movesClock(config.Scenario) {
		config.Daemon.Clock = clock.NewManual()
	}
	r := &run{Config: config, hosts: map[*sim.Device]*deviceHost{}}
	if r.Daemon, err = daemon.Start(config.Scenario, config.Daemon); err != nil {
		return nil, err
	}
	r.witness = newWitness(r.Simulator, steps)
	for i, step := range steps {
		r.add(r.follow(ctx, i, step))
	}
	r.finish(ctx)
	return &r.report, r.Close()
}

func isCommand(step scenario.Step) bool { return strings.HasPrefix(step.Do, "command.") }

func stepsOf(config Config) ([]scenario.Step, error) {
	steps, hasCommand := slices.Clone(config.Scenario.Steps), len(config.Command.Args) > 0
	switch last := lastCommand(steps); {
	case last != "" && !hasCommand:
		return nil, ErrNoCommand
	case last == "" && hasCommand:
		return slices.Insert(steps, 0, scenario.Step{Do: "command.run"}), nil
	case last == "command.start":
		return append(steps, scenario.Step{Do: "command.wait"}), nil
	}
	return steps, nil
}

func lastCommand(steps []scenario.Step) string {
	for _, step := range slices.Backward(steps) {
		if isCommand(step) {
			return step.Do
		}
	}
	return ""
}

func movesClock(s *scenario.Scenario) bool {
	const advance = "clock.advance"
	return slices.ContainsFunc(s.Steps, func(step scenario.Step) bool { return step.Do == advance }) ||
		slices.ContainsFunc(s.Events, func(event scenario.Event) bool { return strings.EqualFold(event.Do, advance) })
}

func (r *run) add(result Result) {
	r.failed = r.failed || result.Failure != nil
	if r.report.Results = append(r.report.Results, result); r.Stepped != nil {
		r.Stepped(result)
	}
}

func (r *run) follow(ctx context.Context, index int, step scenario.Step) Result {
	result := Result{Name: cmp.Or(step.Name, strings.TrimSpace(step.Do+" "+step.Address+step.Command+step.File), "expect"), Line: step.Line}
	succeeded := r.report.Command != nil && r.report.Command.Succeeded()
	if result.Skipped = r.failed || step.IfSucceeded && !succeeded; result.Skipped {
		return result
	}
	start := time.Now()
	result.Failure = r.take(ctx, index, step)
	if result.Took = time.Since(start); ctx.Err() != nil {
		result.Failure = errors.New("the run was interrupted")
	}
	if result.Failure != nil {
		result.Exchanges = lastExchanges(r.Journal())
	}
	return result
}

func (r *run) finish(ctx context.Context) {
	if r.process != nil {
		over := make(chan struct{})
		close(over)
		r.report.Command = new(r.process.Finish(over))
	}
	r.report.Coverage = r.witness.stop()
	r.releaseHosts(ctx)
	r.report.Summary = r.Finish()
	if r.Ended != nil {
		r.Ended(r.Simulator)
	}
	if !r.Strict {
		return
	}
	var broken []error
	for _, violation := range r.report.Violations {
		if violation.Severity == checker.Error {
			broken = append(broken, fmt.Errorf("%s", violation))
		}
	}
	r.add(Result{Name: "the checker has found no error", Failure: errors.Join(broken...)})
}

func lastExchanges(j *journal.Journal) []journal.Entry {
	const shown = 8
	last := j.Last()
	return j.Entries(max(last-min(last, shown), 1))
}
