package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/command"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// mismatch is an expectation that does not hold.
type mismatch struct {
	what      string
	want, got any
	// final is set if waiting cannot mend it.
	final bool
}

func (m *mismatch) Error() string {
	return fmt.Sprintf("%s\n  wanted: %v\n  got:    %v", m.what, m.want, m.got)
}

// subject is a step with what it is about.
type subject struct {
	scenario.Step
	index   int
	device  *sim.Device
	station int
	channel int // 0 for the system too
}

func subjectOf(s *sim.Simulator, index int, step scenario.Step) (subject, error) {
	devices, err := s.Find(step.Device)
	if err != nil {
		return subject{}, err
	}
	about := subject{Step: step, index: index, device: devices[0]}
	about.channel, _ = strconv.Atoi(step.Channel)
	if stations := about.device.Stations(); step.Station != nil {
		about.station = *step.Station
	} else if len(stations) > 0 {
		about.station = stations[0]
	}
	return about, nil
}

func (r *run) take(ctx context.Context, index int, step scenario.Step) error {
	s, err := subjectOf(r.Simulator, index, step)
	if err == nil {
		err = r.do(ctx, s)
	}
	if err != nil {
		return err
	}
	return r.awaitWorld(ctx, s)
}

func (s subject) timeout() time.Duration { return cmp.Or(s.Timeout, defaultTimeout) }

func (r *run) do(ctx context.Context, s subject) error {
	if isCommand(s.Step) {
		return r.doCommand(ctx, s)
	}
	if s.Do == "wait" {
		return r.wait(ctx, s.For)
	}
	ctx, cancel := context.WithTimeout(ctx, s.timeout())
	defer cancel()
	if action, isAction := s.Action(); isAction {
		return r.act(ctx, s, action)
	}
	switch s.Do {
	case "":
		return nil
	case "fault.add":
		rule := *s.Fault
		rule.Device = cmp.Or(rule.Device, s.Device)
		_, err := r.AddFault(rule)
		return err
	case "fault.remove":
		return r.RemoveFault(s.Rule)
	}
	data, err := hostVerbs[s.Do](r.hostOf(s.device), ctx, s)
	if _, manual := r.Clock().(*clock.Manual); errors.Is(err, context.DeadlineExceeded) && manual {
		err = fmt.Errorf("%w; the clock is manual, so a delay or realistic timing never ends by itself", err)
	}
	return judge(s, data, err, ctx.Err() != nil)
}

func (r *run) wait(ctx context.Context, d time.Duration) error {
	if _, manual := r.Clock().(*clock.Manual); manual {
		return r.Do(scenario.Action{Do: "clock.advance", By: d})
	}
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return nil
}

func (r *run) act(ctx context.Context, s subject, action scenario.Action) error {
	if action.Do == "clock.advance" || action.Do == "scenario.reset" {
		action.Device = "" // the step's device only says what expect looks at
	}
	if strings.HasPrefix(action.Do, "power.") || action.Restarts() {
		action.Station = nil
	}
	if err := r.Do(action); err != nil {
		return err
	}
	if action.Do == "scenario.reset" {
		r.witness.watchPLCs()
	}
	if action.Restarts() && s.Expect.Phase != "starting" {
		return r.AwaitStarted(ctx, action.Device)
	}
	return nil
}

func (r *run) doCommand(ctx context.Context, s subject) (err error) {
	if s.Do != "command.wait" {
		r.releaseHosts(ctx)
		if r.BeforeCommand != nil {
			r.BeforeCommand(r.Simulator)
		}
		spec := r.Command
		spec.Env = r.environment()
		if r.process, err = command.Start(spec); err != nil || s.Do == "command.start" {
			return err
		}
	}
	timeout := cmp.Or(s.Timeout, r.Timeout)
	limit, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	outcome := r.process.Finish(limit.Done())
	r.process, r.report.Command = nil, &outcome
	r.releaseHosts(ctx)

	switch e := s.Expect; {
	case outcome.Hung:
		return &mismatch{what: "the command hangs", want: fmt.Sprint("its end within ", timeout), got: outcome}
	case outcome.Signal != "":
		return &mismatch{what: "the command has crashed", want: "an exit status", got: outcome}
	case (!s.MayFail || e.Exit != nil) && outcome.Exit != *cmp.Or(e.Exit, new(0)):
		return &mismatch{what: "the command's exit status", want: *cmp.Or(e.Exit, new(0)), got: outcome.Exit}
	case !strings.Contains(outcome.Output, e.Output):
		const shown = 200
		return &mismatch{what: "the command's output", want: tomlfile.Quote(e.Output), got: strconv.Quote(outcome.Output[max(len(outcome.Output)-shown, 0):])}
	}
	return nil
}

func (r *run) environment() []string {
	ready := r.Ready()
	first := ready.Devices[0]
	var partners []string
	if len(ready.ModbusNodes) > 0 {
		partners = append(partners, "NETX_SIM_MODBUS="+ready.ModbusNodes[0].TCP)
	}
	if len(ready.Drives) > 0 {
		partners = append(partners, "NETX_SIM_SIS="+ready.Drives[0].TCP, "NETX_SIM_SIS_PTY="+ready.Drives[0].PTY)
	}
	return append(partners,
		"NETX_SIM_NETLINK="+first.Netlink, "NETX_SIM_SHM="+first.Shm, "NETX_SIM_NETX="+first.NetX, "NETX_SIM_S7="+first.S7,
		"NETX_SIM_NETIDENT="+ready.NetIdent, "NETX_SIM_CONTROL="+ready.Control, "NETX_SIM_TOKEN="+ready.Token,
	)
}
