package scenario

import (
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// stepVerb says which keys go with a verb that only steps have.
type stepVerb struct {
	takes, needs string
	// yields are the keys of expect that look at the step's own outcome.
	yields string
}

const (
	// Device, station, channel and partner also say what expect looks at.
	anyStep    = "name do device station channel partner timeout if_succeeded expect"
	coded      = "result"
	answered   = "result data"
	commandEnd = "exit output"
)

var stepVerbs = map[string]stepVerb{
	"":                 {},
	"fault.add":        {"fault", "fault", ""},
	"fault.remove":     {"rule", "rule", ""},
	"wait":             {"for", "for", ""},
	"command.start":    {},
	"command.run":      {"may_fail", "", commandEnd},
	"command.wait":     {"may_fail", "", commandEnd},
	"mpi.read":         {"via address length", "address", answered + " value"},
	"mpi.write":        {"via values", "values", coded},
	"mpi.status":       {"via", "", coded},
	"mpi.disconnect":   {"via", "", coded},
	"packet.send":      {"command data", "command", answered},
	"packet.receive":   {"command", "", answered},
	"bus.on":           {yields: coded},
	"bus.off":          {yields: coded},
	"config.lock":      {yields: coded},
	"config.unlock":    {yields: coded},
	"channel.init":     {yields: coded},
	"host.reset":       {yields: coded},
	"watchdog.trigger": {},
	"watchdog.stop":    {},
	"io.read":          {"offset length", "length", answered},
	"io.write":         {"offset data", "data", coded},
	"file.put":         {"file data text length", "file", coded},
	"file.get":         {"file", "file", answered},
	"file.delete":      {"file", "file", coded},
	"modbus.read":      {"address length", "address", coded + " value"},
	"modbus.write":     {"values", "values", coded},
	"mstr.run":         {"control words length", "control", coded + " value"},
	"sis.read":         {"address", "address", coded + " value"},
	"sis.write":        {"values", "values", coded},
}

func (r *resolver) resolveSteps() {
	running := false
	for i, s := range r.in.Steps {
		at := path{"step", i}
		if line := r.Line(at); line > 0 {
			s.Line = line
		}
		if !r.Failed(at) {
			r.checkStepKeys(s, at)
			r.checkStepValues(s, at)
			r.checkStepSubject(s, at)
			r.checkExpect(s, at.With("expect"))
		}
		switch {
		case running && (s.Do == "command.run" || s.Do == "command.start"):
			r.Addf(at.With("do"), "the command is still running; put a command.wait before this step")
		case !running && s.Do == "command.wait":
			r.Addf(at.With("do"), "no command is running; put a command.start before this step")
		}
		running = s.Do == "command.start" || running && s.Do != "command.wait"
		r.out.Steps = append(r.out.Steps, s)
	}
}

func givenKeys(table any) []string { return slices.Sorted(maps.Keys(tomlfile.ToMap(table))) }

func (r *resolver) checkStepKeys(s Step, at path) {
	v, given := stepVerbs[s.Do], givenKeys(s)
	if action, isAction := verbs[s.Do]; isAction {
		v = stepVerb{takes: strings.Join(action.takes, " "), needs: action.needs}
	}
	if s.Do == "" && reflect.ValueOf(s.Expect).IsZero() {
		r.Addf(at, `the step does nothing; give it do, as in do = "mpi.read", or expect`)
		return
	}
	for _, key := range given {
		if !slices.Contains(strings.Fields(anyStep+" "+v.takes), key) {
			r.Addf(at.With(key), "%s does not go with %s", key, describeVerb(s.Do, v))
		}
	}
	if v.needs != "" && !slices.Contains(given, v.needs) {
		r.Addf(at.With(v.needs), "%q needs %s", s.Do, v.needs)
	}
	for _, key := range givenKeys(s.Expect) {
		if slices.Contains(strings.Fields(answered+" value "+commandEnd), key) && !slices.Contains(strings.Fields(v.yields), key) {
			r.Addf(at.With("expect", key), "%s is the outcome of a step, and this one has none such; it goes with %s", key, verbsYielding(key))
		}
	}
}

func describeVerb(do string, v stepVerb) string {
	switch {
	case do == "":
		return "a step without do; what must hold goes under expect"
	case v.takes == "":
		return strconv.Quote(do)
	}
	return strconv.Quote(do) + ", which takes " + strings.ReplaceAll(v.takes, " ", ", ")
}

func verbsYielding(key string) string {
	var names []string
	for _, name := range slices.Sorted(maps.Keys(stepVerbs)) {
		if slices.Contains(strings.Fields(stepVerbs[name].yields), key) {
			names = append(names, name)
		}
	}
	if len(names) > 3 {
		return "the verbs that act as the host, such as mpi.read"
	}
	return tomlfile.Or(names)
}

func (r *resolver) checkStepValues(s Step, at path) {
	if action, is := s.Action(); is {
		action.checkCable(r.Report, at)
	}
	if s.Fault != nil {
		r.owners(s.Fault.Device, at.With("fault"))
		r.addKeyed(at.With("fault"), s.Fault.Validate())
	}
	if s.IsAboutPartner() {
		r.checkPartnerStep(s, at)
	} else if s.Address != "" {
		_, err := plcmodel.ParseAddress(s.Address)
		r.addKeyed(at.With("address"), err)
	}
	if s.Command != "" {
		_, err := packet.ParseCmd(s.Command)
		r.addKeyed(at.With("command"), err)
	}
	_, err := journal.ParseBytes(s.Data)
	r.addKeyed(at.With("data"), err)
	if sources := min(len(s.Data), 1) + min(len(s.Text), 1) + min(s.Length, 1); s.Do == "file.put" && sources != 1 {
		r.Addf(at.With("file"), "file.put needs one of data, text and length for the content")
	}
	if s.Channel == "system" && s.Do != "" && !strings.HasPrefix(s.Do, "packet.") && !strings.HasPrefix(s.Do, "file.") {
		r.Addf(at.With("channel"), "%q needs a communication channel, 0 to 3", s.Do)
	}
}

// checkStepSubject checks that the device has the channel, the PLC and its addresses.
func (r *resolver) checkStepSubject(s Step, at path) {
	owners := r.owners(s.Device, at)
	if owners.size() == 0 {
		return
	}
	device := r.out.Devices[owners.first]
	if number, err := strconv.Atoi(s.Channel); err == nil && number >= len(device.Channels) {
		r.Addf(at.With("channel"), "%s has no channel %d; add a [[device.channel]] for each", quote(device.Name), number)
	}
	if s.IsAboutPartner() {
		return
	}
	values := r.parseValues(s.Values, at)
	e := s.Expect
	// A host may well ask for a station or an address that is not there.
	asksHost := strings.HasPrefix(s.Do, "mpi.")
	if !strings.HasPrefix(s.Do, "plc.") && (!asksHost || s.Station != nil) && len(e.Values)+len(e.Written) == 0 && (e.Status == "" || asksHost) {
		return
	}
	table, _, found := r.findPLC(owners.first, s.Station, at)
	if !found {
		return
	}
	if !asksHost {
		r.checkValues(values, r.plcs[table], at)
	}
	r.checkValues(r.parseValues(e.Values, at.With("expect")), r.plcs[table], at.With("expect"))
}
