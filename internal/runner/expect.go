package runner

import (
	"cmp"
	"context"
	"crypto/md5"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

const lookEvery = 2 * time.Millisecond

// pause reports whether there is time for another look.
func pause(ctx context.Context) bool {
	select {
	case <-time.After(lookEvery):
		return true
	case <-ctx.Done():
		return false
	}
}

// awaitWorld returns when all that the step expects of the world holds at once.
func (r *run) awaitWorld(ctx context.Context, s subject) error {
	ctx, cancel := context.WithTimeout(ctx, s.timeout())
	defer cancel()
	for {
		err := r.checkWorld(s)
		if m, is := errors.AsType[*mismatch](err); !is || m.final || !pause(ctx) {
			return err
		}
	}
}

func (r *run) checkWorld(s subject) error {
	for _, check := range []func(subject) error{
		checkPhase, checkPLC, r.checkPartner, checkChannel, checkLEDs, checkFiles, r.checkFired, r.checkViolations, r.witness.check,
	} {
		if err := check(s); err != nil {
			return err
		}
	}
	return nil
}

func checkPhase(s subject) error {
	if got := strings.ReplaceAll(strings.ToLower(string(s.device.Phase())), " ", "_"); s.Expect.Phase != "" && got != s.Expect.Phase {
		return &mismatch{what: "the phase", want: s.Expect.Phase, got: got}
	}
	return nil
}

func checkPLC(s subject) error {
	e, cpu := s.Expect, s.device.PLC(s.station)
	if s.Do == "mpi.status" {
		e.Status = "" // the step has looked at what came
	}
	switch {
	case e.Status == "" && len(e.Values) == 0, s.IsAboutPartner():
		return nil
	case cpu == nil:
		return fmt.Errorf("there is no PLC at station %d", s.station)
	case e.Status != "" && e.Status != cpu.Mode().String():
		return &mismatch{what: "the PLC's mode", want: e.Status, got: cpu.Mode()}
	}
	values, err := plcmodel.ParseValues(e.Values)
	for i := 0; err == nil && i < len(values); i++ {
		data := make([]byte, len(values[i].Data))
		if err = cpu.Read(values[i].Address.Location, data); err == nil {
			err = compareValue(values[i], data)
		}
	}
	return err
}

func checkChannel(s subject) error {
	wanted := tomlfile.ToMap(s.Expect.Flags)
	if len(wanted) == 0 && s.Expect.Error == "" {
		return nil
	}
	layout, err := s.device.Description().Layout()
	image := s.device.Snapshot()
	if err != nil || image == nil || s.channel >= len(layout.Channels) {
		return cmp.Or(err, fmt.Errorf("%s has no channel %d", s.device.Name(), s.channel))
	}
	var status dpm.CommonStatus
	image.Load(layout.Channels[s.channel].Status.Offset, &status)
	cell, _ := image.ChannelCell(layout.Channels[s.channel]).Load()
	has := func(flag dpm.ChannelFlags) bool { return status.Flags&flag != 0 }
	flags := map[string]any{
		"ready": has(dpm.ChannelReady), "run": has(dpm.ChannelRun), "bus_on": has(dpm.BusOn), "locked": has(dpm.ConfigLocked),
		"config_new": has(dpm.ConfigNew), "restart_required": has(dpm.RestartRequired),
		"communicating": cell&dpm.Communicating != 0, "error": cell&dpm.Error != 0,
	}
	for _, name := range slices.Sorted(maps.Keys(wanted)) {
		if wanted[name] != flags[name] {
			return &mismatch{what: fmt.Sprintf("the flag %s of channel %d", name, s.channel), want: wanted[name], got: flags[name]}
		}
	}
	if want, _ := packet.ParseStatus(s.Expect.Error); s.Expect.Error != "" && want != packet.Status(status.Error) {
		return &mismatch{what: "the channel's error", want: want, got: packet.Status(status.Error)}
	}
	return nil
}

func checkLEDs(s subject) error {
	leds := s.device.LEDs()
	for _, name := range slices.Sorted(maps.Keys(s.Expect.LEDs)) {
		i := slices.IndexFunc(leds, func(led rcx.LED) bool { return strings.EqualFold(led.Name, name) })
		if i < 0 {
			return fmt.Errorf("%s has no LED %s", s.device.Name(), name)
		}
		want, got := s.Expect.LEDs[name], strings.TrimPrefix(leds[i].String(), leds[i].Name+" ")
		if !strings.EqualFold(strings.Join(strings.Fields(want), " "), got) {
			return &mismatch{what: "the LED " + leds[i].Name, want: want, got: got}
		}
	}
	return nil
}

func checkFiles(s subject) error {
	for _, name := range slices.Sorted(maps.Keys(s.Expect.Files)) {
		looks := []string{"absent"}
		if content, err := s.device.Files().Read(fs.Folder(s.folder()), name); err == nil {
			looks = []string{fmt.Sprint(len(content)), fmt.Sprintf("%x", md5.Sum(content))}
		}
		if want := s.Expect.Files[name]; !slices.Contains(looks, strings.ToLower(want)) {
			return &mismatch{what: "the file " + tomlfile.Quote(name), want: want, got: strings.Join(looks, " bytes, MD5 ")}
		}
	}
	return nil
}

func (r *run) checkFired(s subject) error {
	for _, name := range slices.Sorted(maps.Keys(s.Expect.Fired)) {
		want, got := s.Expect.Fired[name], r.witness.firings(name)
		if got == 0 && !r.witness.knowsRule(name) && !slices.ContainsFunc(r.Faults(), func(t fault.Tally) bool { return t.Rule.Name == name }) {
			return fmt.Errorf("there is no fault %s", tomlfile.Quote(name))
		}
		if got != want {
			return &mismatch{what: "how often " + tomlfile.Quote(name) + " has fired", want: want, got: got, final: got > want}
		}
	}
	return nil
}

func (r *run) checkViolations(s subject) error {
	if len(s.Expect.Violations) == 0 {
		return nil
	}
	found := r.Checker().Violations
	if r.report.Command != nil && r.process == nil && len(r.hosts) == 0 {
		found = r.Checker().Finish // the only host has ended
	}
	counts, example := map[string]int{}, map[string]string{}
	for _, v := range found() {
		counts[v.Rule] += v.Count
		example[v.Rule] = ": " + v.Message
	}
	for _, name := range slices.Sorted(maps.Keys(s.Expect.Violations)) {
		rule := strings.ToLower(name)
		if want, got := s.Expect.Violations[name], counts[rule]; got != want {
			return &mismatch{what: "how often the rule " + rule + " was broken", want: want, got: fmt.Sprint(got, example[rule]), final: got > want}
		}
	}
	return nil
}
