// Package sweep runs a command once cleanly, and then once for each request that it
// made and each fault that fits, to find what it does not survive.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/netx-sim/netx-sim/internal/command"
	"github.com/netx-sim/netx-sim/internal/daemon"
	"github.com/netx-sim/netx-sim/internal/runner"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

const (
	ruleName = "sweep"
	// judgingTime is short, since the command has ended.
	judgingTime = time.Second
)

// Config describes a sweep.
type Config struct {
	Scenario *scenario.Scenario
	Daemon   daemon.Config
	Command  []string
	// Timeout is how long each run may take.
	Timeout       time.Duration
	Jobs, MaxRuns int
	// Seams, unless empty, are the only ones to strike.
	Seams    []string
	Progress func(done, total int)
}

// The kinds of finding.
const (
	Hang        = "hang"
	Crash       = "crash"
	Violation   = "violation"
	LostWrite   = "lost-write"
	WrongResult = "wrong-result"
)

// Finding is a run that went wrong.
type Finding struct {
	Kind string
	// Fault says what was done to the run, and Text what came of it.
	Fault, Text string
	// Scenario repeats it: `run` fails on it for as long as the command is not mended.
	Scenario *scenario.Scenario
}

// Report is what came of a sweep.
type Report struct {
	// Runs counts those with a fault. Possible is how many there would be without MaxRuns.
	Runs, Possible int
	// Survived ended with status 0, and GaveUp with another, which is a way to handle a fault.
	Survived, GaveUp int
	// Unreached are the runs whose fault never fired: the command went another way.
	Unreached int
	Findings  []Finding
	// Warnings are the checker's, about the clean run.
	Warnings []checker.Violation
}

type sweep struct {
	Config
	clean *record
	// known are the rules that the command breaks even without a fault.
	known []string
}

// outcome is one run.
type outcome struct {
	*runner.Report
	*record
	scenario *scenario.Scenario
}

// Run returns an error if the clean run fails, since the others would then say nothing.
func Run(ctx context.Context, config Config) (*Report, error) {
	s, report := &sweep{Config: config}, &Report{}
	clean, err := s.run(ctx, nil)
	if err != nil {
		return nil, err
	}
	s.clean = clean.record
	if finding, found := s.judge(clean); found {
		finding.Fault = "without a fault"
		if report.Findings = append(report.Findings, finding); finding.Kind != Violation {
			return report, nil
		}
	}
	if !clean.Command.Succeeded() {
		return nil, fmt.Errorf("the command fails even without a fault, with %s:\n%s", clean.Command, lastLines(clean.Command.Output))
	}
	for _, v := range clean.Violations {
		if s.known = append(s.known, v.Rule); v.Severity == checker.Warning {
			report.Warnings = append(report.Warnings, v)
		}
	}
	var trials []trial
	if trials, report.Possible = plan(s.clean.requests, s.Seams, s.MaxRuns); len(trials) == 0 {
		if len(s.Seams) > 0 && len(s.clean.requests) > 0 {
			return nil, fmt.Errorf("the command made no request that a fault on %s fits; leave out --on", strings.Join(s.Seams, " or "))
		}
		return nil, errors.New("the command made no request that a fault fits; it finds the device in NETX_SIM_NETLINK, NETX_SIM_SHM, NETX_SIM_S7 or NETX_SIM_NETX")
	}
	return report, s.runAll(ctx, trials, report)
}

func lastLines(output string) string {
	const shown = 10
	lines := strings.Split(strings.TrimSpace(output), "\n")
	return strings.Join(lines[max(len(lines)-shown, 0):], "\n")
}

func (s *sweep) runAll(ctx context.Context, trials []trial, report *Report) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var (
		workers  sync.WaitGroup
		next     atomic.Int64
		mu       sync.Mutex
		findings = make([]Finding, len(trials))
	)
	for range s.Jobs {
		workers.Go(func() {
			for i := int(next.Add(1) - 1); i < len(trials) && ctx.Err() == nil; i = int(next.Add(1) - 1) {
				rule := trials[i].ruleFor(s.clean.requests)
				o, err := s.run(ctx, &rule)
				if err != nil {
					cancel(err)
					return
				}
				finding, found := s.judge(o)
				finding.Fault = describe(rule)
				findings[i] = finding
				mu.Lock()
				report.count(o, found)
				s.Progress(report.Runs, len(trials))
				mu.Unlock()
			}
		})
	}
	workers.Wait()
	report.Findings = append(report.Findings, slices.DeleteFunc(findings, func(f Finding) bool { return f.Kind == "" })...)
	return context.Cause(ctx)
}

func (r *Report) count(o outcome, found bool) {
	switch r.Runs++; {
	case found:
	case slices.Contains(o.NeverFired, ruleName):
		r.Unreached++
	case o.Command.Succeeded():
		r.Survived++
	default:
		r.GaveUp++
	}
}

// run keeps the scenario's steps before its command, which set the stage, and those
// that say what must hold if it succeeds.
func (s *sweep) run(ctx context.Context, rule *fault.Rule) (outcome, error) {
	description := *s.Scenario
	stage := max(slices.IndexFunc(description.Steps, func(step scenario.Step) bool { return strings.HasPrefix(step.Do, "command.") }), 0)
	description.Steps = slices.Clone(description.Steps[:stage])
	if rule != nil && stage == 0 {
		description.Faults = append(slices.Clone(description.Faults), *rule)
	} else if rule != nil {
		description.Steps = append(description.Steps, scenario.Step{Do: "fault.add", Fault: rule})
	}
	description.Steps = append(description.Steps, scenario.Step{Do: "command.run", MayFail: true, Timeout: s.Timeout})
	for _, step := range s.Scenario.Steps[stage:] {
		if step.IfSucceeded && step.Do == "" {
			step.Timeout = cmp.Or(step.Timeout, judgingTime)
			description.Steps = append(description.Steps, step)
		}
	}

	o := outcome{record: &record{}, scenario: &description}
	var err error
	o.Report, err = runner.Run(ctx, runner.Config{
		Scenario: &description, Daemon: s.Daemon, Command: command.Spec{Args: s.Command},
		BeforeCommand: func(simulator *sim.Simulator) { o.watch(simulator, rule == nil) }, Ended: o.noteFiles,
	})
	switch {
	case err != nil:
		return o, err
	case ctx.Err() != nil:
		return o, context.Cause(ctx)
	case o.Command == nil:
		i := slices.IndexFunc(o.Results, func(r runner.Result) bool { return r.Failure != nil })
		return o, fmt.Errorf("%s: %w", o.Results[i].Name, o.Results[i].Failure)
	}
	return o, nil
}

func (s *sweep) judge(o outcome) (Finding, bool) {
	asking := func(kind, text string, step scenario.Step) (Finding, bool) {
		step.Name, step.Timeout = "no "+kind, judgingTime
		o.scenario.Steps = append(o.scenario.Steps, step)
		return Finding{Kind: kind, Text: text, Scenario: o.scenario}, true
	}
	switch {
	case o.Command.Hung:
		return Finding{Kind: Hang, Text: fmt.Sprint("it had not ended after ", s.Timeout), Scenario: o.scenario}, true
	case o.Command.Signal != "":
		return Finding{Kind: Crash, Text: o.Command.String(), Scenario: o.scenario}, true
	}
	for _, v := range o.Violations {
		if v.Severity == checker.Error && !slices.Contains(s.known, v.Rule) {
			return asking(Violation, v.Rule+": "+v.Message, scenario.Step{Expect: scenario.Expect{Violations: map[string]int{v.Rule: 0}}})
		}
	}
	if step, what, found := o.missing(s.clean); found && o.Command.Succeeded() {
		step.IfSucceeded = true
		return asking(LostWrite, "it ended with status 0, but "+what+" never arrived", step)
	}
	for _, result := range o.Results {
		if result.Failure != nil {
			text := "it ended with status 0, but a step fails: " + strings.Join(strings.Fields(result.Failure.Error()), " ")
			return Finding{Kind: WrongResult, Text: text, Scenario: o.scenario}, true
		}
	}
	return Finding{}, false
}
