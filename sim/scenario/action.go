package scenario

import (
	"cmp"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// verb says which keys go with one value of do.
type verb struct {
	takes []string
	// needs is the key that it cannot do without, if any, and example shows it.
	needs, example string
}

var verbs = map[string]verb{
	"plc.run":        {takes: []string{"device", "station"}},
	"plc.stop":       {takes: []string{"device", "station"}},
	"plc.mode":       {[]string{"device", "station", "status"}, "status", `"START"`},
	"plc.set":        {[]string{"device", "station", "values"}, "values", `{ "DB1.DBW0" = 5 }`},
	"power.off":      {takes: []string{"device"}},
	"power.on":       {takes: []string{"device"}},
	"power.cycle":    {takes: []string{"device"}},
	"device.reset":   {takes: []string{"device"}},
	"cable.pull":     {takes: []string{"device", "cable", "station"}},
	"cable.plug":     {takes: []string{"device", "cable", "station"}},
	"scenario.reset": {},
	"clock.advance":  {[]string{"by"}, "by", `"3m"`},
}

// Normalize checks an action by itself, and returns it with its words in their
// canonical spelling. Whether its device, station and addresses exist is left
// to whoever carries it out.
func (a Action) Normalize() (Action, error) {
	r := tomlfile.NewReport(nil)
	r.Check(&a)
	if a.checkKeys(r, nil) {
		_, err := plcmodel.ParseValues(a.Values)
		reportValues(r, err, nil)
	}
	if err := r.Err(); err != nil {
		return Action{}, err
	}
	return a, nil
}

// checkKeys reports whether the verb is known.
func (a Action) checkKeys(r *tomlfile.Report, at path) bool {
	v, known := verbs[a.Do]
	if !known {
		r.Addf(at.With("do"), `do is missing; add a line such as do = "plc.stop"`)
		return false
	}
	for _, k := range []givenKey{
		{"device", a.Device != ""}, {"station", a.Station != nil},
		{"status", a.Status != ""}, {"values", len(a.Values) > 0}, {"by", a.By != 0}, {"cable", a.Cable != ""},
	} {
		switch {
		case k.given && !slices.Contains(v.takes, k.key):
			r.Addf(at.With(k.key), "%s does not go with %q, which takes %s", k.key, a.Do, cmp.Or(strings.Join(v.takes, ", "), "no keys"))
		case !k.given && k.key == v.needs:
			r.Addf(at.With(k.key), "%q needs %s, as in %[2]s = %s", a.Do, k.key, v.example)
		}
	}
	a.checkCable(r, at)
	return true
}

func (a Action) checkCable(r *tomlfile.Report, at path) {
	if a.Cable == "ethernet" && a.Station != nil {
		r.Addf(at.With("station"), `a PLC's plug is on the cable "mpi"; leave out cable or station`)
	}
}

// Restarts reports whether the action makes a device start, which can take time.
func (a Action) Restarts() bool {
	return slices.Contains([]string{"power.on", "power.cycle", "device.reset", "scenario.reset"}, strings.ToLower(a.Do))
}

func (a Action) takes(key string) bool { return slices.Contains(verbs[a.Do].takes, key) }

func (r *resolver) resolveEvents() {
	for i, e := range r.in.Events {
		at := path{"event", i}
		if !e.checkKeys(r.Report, at) {
			continue
		}
		if e.Do == "scenario.reset" {
			r.Addf(at.With("do"), "scenario.reset cannot be an event of the scenario that it starts over; use it in a step or through the control API")
		}
		if e.takes("device") {
			r.copyEvent(e, at)
		} else if r.afford(at, limit{"events", maxTables}, 1, 1) {
			r.out.Events = append(r.out.Events, e)
		}
	}
}

// copyEvent adds e once for each of its devices.
func (r *resolver) copyEvent(e Event, at path) {
	owners := r.owners(e.Device, at)
	values := r.parseValues(e.Values, at)
	if !r.afford(at, limit{"events", maxTables}, 1, owners.size()) ||
		!r.afford(at.With("values"), limit{"values", maxValues}, int64(len(values)), owners.size()) {
		return
	}
	checked := -1
	for m := owners.first; m < owners.end; m++ {
		own := e
		own.Device = r.out.Devices[m].Name
		if strings.HasPrefix(e.Do, "plc.") || e.Station != nil {
			table, station, found := r.findPLC(m, e.Station, at)
			if found && table != checked {
				r.checkValues(values, r.plcs[table], at)
				checked = table
			}
			own.Station = &station
		}
		r.out.Events = append(r.out.Events, own)
	}
}
