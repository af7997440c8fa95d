package mpistack

import (
	"time"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// Station is a PLC on the bus.
type Station struct {
	Address int
	CPU     *plcmodel.CPU
	// ResponseTime is what the CPU adds to each exchange on a realistic bus.
	ResponseTime time.Duration
	// Baud, unless 0, is the only rate at which the station hears the gateway.
	Baud int
	// WriteProtected refuses writes with REJ_MODE.
	WriteProtected bool

	unplugged bool
	away      mishap.Pause
}

// Bus is the wire with its stations. All MPI channels of a device share one. Its
// methods are called on the core.
type Bus struct {
	core      *rcx.Core
	stations  []Station
	realistic bool
	stacks    []*Stack
	freeAt    time.Time
	unplugged bool
}

// NewBus returns a bus that takes no time, or a realistic one.
func NewBus(core *rcx.Core, stations []Station, realistic bool) *Bus {
	return &Bus{core: core, stations: stations, realistic: realistic}
}

// Station returns the station at an address, or nil.
func (b *Bus) Station(address int) *Station {
	for i := range b.stations {
		if b.stations[i].Address == address {
			return &b.stations[i]
		}
	}
	return nil
}

// SetMode changes a station's operating mode and lets the channels show it.
func (b *Bus) SetMode(station *Station, mode plcmodel.Mode) {
	if station.CPU.Mode() == mode {
		return
	}
	station.CPU.SetMode(mode)
	for _, s := range b.stacks {
		s.stationChanged(station)
	}
}

// occupy books the wire, which carries one exchange at a time, and returns how
// long it is until that exchange is over.
func (b *Bus) occupy(d time.Duration) time.Duration {
	now := b.core.Now()
	if b.freeAt.Before(now) {
		b.freeAt = now
	}
	b.freeAt = b.freeAt.Add(d)
	return b.freeAt.Sub(now)
}
