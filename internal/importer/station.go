package importer

import (
	"fmt"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// station is one PLC, as far as it was seen.
type station struct {
	*device
	address   int
	isPresent bool
	memory

	firstMode, mode     *plcmodel.Mode
	identity            s7.Identity
	pduSize, longestPDU int
	// refused counts the items that failed beside others that did not, which no fault can repeat.
	refused map[refusal]int
}

type refusal struct {
	at   plcmodel.Location
	size int
	code s7.ItemCode
}

func newStation(d *device, address int) *station {
	return &station{device: d, address: address, memory: newMemory(), refused: map[refusal]int{}}
}

func (s *station) saw(seen sighting, at time.Time) {
	p := s.plant
	if !s.reach(seen.Address.Location, len(seen.Data)) {
		p.omitted.add(1, "accesses to DB0 or past 64 KiB, which the modelled CPU does not have")
		return
	}
	if p.seenBytes >= maxBytes {
		p.omitted.add(1, fmt.Sprintf("values past the first %d MiB of memory", maxBytes>>20))
		return
	}
	added, changed := s.store(seen.Value)
	if p.seenBytes += added; len(changed) > 0 && !seen.isWrite {
		s.change(scenario.Action{Do: "plc.set", Values: valuesOf(changed)}, at)
	}
}

func (s *station) sawRefusal(o s7.Outcome, isMixed bool) {
	if o.Code == s7.OutOfRange {
		s.exists(o.Location)
	}
	if isMixed && len(s.refused) < maxOperations {
		s.refused[refusal{o.Location, o.Size, o.Code}]++
	}
}

func (s *station) sawMode(mode plcmodel.Mode, at time.Time) {
	if s.mode != nil && *s.mode != mode {
		s.change(scenario.Action{Do: "plc.mode", Status: mode.String()}, at)
	}
	s.switched(mode, mode)
}

// switched notes a change of mode that the client makes itself.
func (s *station) switched(from, to plcmodel.Mode) {
	if s.mode = &to; s.firstMode == nil {
		s.firstMode = &from
	}
}

func (s *station) change(action scenario.Action, at time.Time) {
	switch p := s.plant; {
	case !p.Changes:
		p.omitted.add(1, "later changes of values and modes; --changes repeats them")
	case len(p.events) == maxChanges:
		p.omitted.add(1, fmt.Sprintf("changes past the first %d", maxChanges))
	default:
		action.Device, action.Station = s.name, &s.address
		p.events = append(p.events, scenario.Event{At: max(at.Sub(p.start).Round(time.Millisecond), time.Millisecond), Action: action})
	}
}

func (s *station) table() scenario.PLC {
	id := s.identity
	plc := scenario.PLC{
		Device: s.name, Station: &s.address, DB: s.blocks(), Sizes: s.largeAreas(), Values: valuesOf(s.firstValues()), PDUSize: s.agreedPDUSize(),
		OrderCode: fitting(id.OrderCode, 20), ModuleType: fitting(id.ModuleType, 32), ModuleName: fitting(id.ModuleName, 24),
		StationName: fitting(id.StationName, 24), Plant: fitting(id.Plant, 32), SerialNumber: fitting(id.SerialNumber, 24),
	}
	if id.Firmware != [3]byte{} {
		plc.FirmwareVersion = fmt.Sprintf("%d.%d.%d", id.Firmware[0], id.Firmware[1], id.Firmware[2])
	}
	if s.firstMode != nil {
		plc.Status = s.firstMode.String()
	}
	for r, count := range s.refused {
		if s.codeFor(r.at, r.size) != r.code {
			s.plant.omitted.add(count, "errors of single items among good ones that the PLC's memory does not explain")
		}
	}
	return plc
}

// agreedPDUSize is 0 for the default.
func (s *station) agreedPDUSize() int {
	const least, usual = 112, 240
	size := s.pduSize
	if size < s.longestPDU { // the setup was not captured
		for size = usual; size < s.longestPDU; {
			size *= 2
		}
	}
	if size == 0 || size == usual {
		return 0
	}
	return min(max(size, least), s7.MaxPDUSize)
}

// fitting leaves out a text that a scenario would refuse.
func fitting(text string, most int) string {
	if len(text) > most || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return ""
	}
	return text
}
