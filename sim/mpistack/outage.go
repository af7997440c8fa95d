package mpistack

import "github.com/netx-sim/netx-sim/sim/fault"

// SetPlugged pulls or plugs a station's connector, or with nil the gateway's own.
func (b *Bus) SetPlugged(station *Station, plugged bool) {
	if station == nil {
		b.unplugged = !plugged
	} else {
		station.unplugged = !plugged
	}
	b.wireChanged()
}

// Plugged reports whether a station's connector is in, or with nil the gateway's own.
func (b *Bus) Plugged(station *Station) bool {
	if station == nil {
		return !b.unplugged
	}
	return !station.unplugged
}

func (b *Bus) wireChanged() {
	for _, s := range b.stacks {
		s.followWire()
	}
}

// disturb carries out the effects that last beyond their request.
func (s *Stack) disturb(station *Station, effect *fault.Effect) {
	switch b := s.bus; {
	case effect.Kind == fault.Leave && station != nil:
		station.away.Last(b.core, effect, b.wireChanged)
		b.wireChanged()
	case effect.Kind == fault.LoseToken:
		s.tokenLost.Last(b.core, effect, s.followWire)
		s.followWire()
	}
}

// followWire closes the links to stations that are gone, and tells the host of
// each that has gone or come back.
func (s *Stack) followWire() {
	if s.channel == nil {
		return
	}
	before := s.reached
	s.report()
	for i := range s.bus.stations {
		station := &s.bus.stations[i]
		if s.reached[station.Address] == before[station.Address] {
			continue
		}
		s.link(station.Address).close()
		s.indicate(station)
	}
}
