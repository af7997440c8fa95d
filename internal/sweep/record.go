package sweep

import (
	"fmt"
	"hash/fnv"
	"slices"
	"strings"
	"sync"

	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// maxRecorded is how many requests, and how many writes, of one run are looked at.
const maxRecorded = 100_000

// record is what one run did to its devices.
type record struct {
	mu       sync.Mutex
	requests []request
	writes   []write
	counts   map[place]int
	values   map[written]bool
	files    []storedFile
}

// place is where a write begins.
type place struct {
	device  string
	station int
	plcmodel.Location
}

type write struct {
	place
	value plcmodel.Value
}

type written struct {
	place
	sum uint64
}

func (w write) key() written {
	sum := fnv.New64a()
	sum.Write(w.value.Data)
	return written{w.place, sum.Sum64()}
}

type storedFile struct {
	device string
	folder fs.Folder
	fs.Entry
}

func (r *record) watch(s *sim.Simulator, withRequests bool) {
	r.counts, r.values = map[place]int{}, map[written]bool{}
	for _, d := range s.Devices() {
		if withRequests {
			d.Faults().Observe(func(op fault.Operation) { r.noteRequest(request{d.Name(), op}) })
		}
		outputs := outputsOf(s.Scenario(), d.Name())
		for _, station := range d.Stations() {
			d.PLC(station).OnWrite(func(v plcmodel.Value) {
				// Process data is written on every cycle, whatever the command does.
				if at := (place{d.Name(), station, v.Address.Location}); !slices.Contains(outputs, at) {
					r.noteWrite(write{at, v})
				}
			})
		}
	}
}

func outputsOf(s *scenario.Scenario, device string) (places []place) {
	for _, io := range s.IO {
		if address, err := plcmodel.ParseAddress(io.Address); err == nil && io.Device == device && io.Direction == "out" {
			places = append(places, place{device, *io.Station, address.Location})
		}
	}
	return places
}

func (r *record) noteRequest(next request) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.requests) < maxRecorded {
		r.requests = append(r.requests, next)
	}
}

func (r *record) noteWrite(w write) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.writes) < maxRecorded {
		w.value.Data = slices.Clone(w.value.Data)
		r.writes, r.values[w.key()] = append(r.writes, w), true
		r.counts[w.place]++
	}
}

func (r *record) noteFiles(s *sim.Simulator) {
	for _, d := range s.Devices() {
		for _, folder := range []fs.Folder{fs.System, 0, 1, 2, 3} {
			entries, _ := d.Files().List(folder) // these folders exist
			for _, entry := range entries {
				r.files = append(r.files, storedFile{d.Name(), folder, entry})
			}
		}
	}
}

// missing returns the step that asks for a write of the clean run which this one
// lacks. A value that only differs, such as a time, does not count: the place must
// also have been written less often.
func (r *record) missing(clean *record) (step scenario.Step, text string, found bool) {
	for _, w := range clean.writes {
		if !r.values[w.key()] && r.counts[w.place] < clean.counts[w.place] {
			step = scenario.Step{Device: w.device, Station: &w.station}
			step.Expect.Written = map[string]any{w.value.Address.String(): scenario.Literal(w.value)}
			return step, fmt.Sprintf("the write to %s of station %d", w.value.Address, w.station), true
		}
	}
	for _, f := range clean.files {
		if !slices.Contains(r.files, f) {
			step = scenario.Step{Device: f.device, Channel: strings.TrimPrefix(f.folder.String(), "channel")}
			step.Expect.Files = map[string]string{f.Name: fmt.Sprint(f.Size)}
			return step, fmt.Sprintf("the file %q", f.Name), true
		}
	}
	return step, "", false
}
