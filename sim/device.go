package sim

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// Device is one running card or gateway.
type Device struct {
	simulator *Simulator
	name      string
	plan      *plan

	core     *rcx.Core
	kernel   *rcx.Kernel
	faults   *fault.Injector
	checker  *checker.Reporter
	bus      *mpistack.Bus
	stations []mpistack.Station
	s7CPUs   map[int]*s7.Server // see s7CPU
	memory   memory
	network  network
	attached atomic.Bool // a host in this process has the plain memory

	events, lamps *journal.Source
	leds          []rcx.LED // guarded by the core
}

// Name returns the device's name in the scenario.
func (d *Device) Name() string { return d.name }

// SharedFile returns the path of the dual-port memory, or "" if it is not shared.
func (d *Device) SharedFile() string {
	if d.memory.file == nil {
		return ""
	}
	return d.memory.file.Path()
}

// InterruptSocket returns the path of the Unix socket that stands for the interrupt
// line, or "" if there is none.
func (d *Device) InterruptSocket() string { return d.memory.interruptPath }

// Stations returns the addresses of the device's PLCs.
func (d *Device) Stations() []int {
	addresses := make([]int, len(d.stations))
	for i, station := range d.stations {
		addresses[i] = station.Address
	}
	return addresses
}

// PLC returns the CPU at a station, or nil. Its memory can be read and written
// directly. Change its mode with [Simulator.Do], so that the device notices.
func (d *Device) PLC(station int) *plcmodel.CPU {
	if s := d.bus.Station(station); s != nil {
		return s.CPU
	}
	return nil
}

// Phase says how far the device has started.
func (d *Device) Phase() rcx.Phase { return d.kernel.State().Phase }

// LEDs returns SYS, a COM LED for each channel and, on a Netlink, LINK and STATUS.
func (d *Device) LEDs() []rcx.LED {
	d.core.Lock()
	defer d.core.Unlock()
	return slices.Clone(d.leds)
}

// Host attaches to the dual-port memory as its one host. It fails with
// [host.ErrAttached] while another is attached.
func (d *Device) Host() (*host.Card, error) {
	if d.memory.file != nil {
		return host.Open(d.memory.file.Path())
	}
	if !d.attached.CompareAndSwap(false, true) {
		return nil, fmt.Errorf("%s: %w", d.name, host.ErrAttached)
	}
	return host.Attach(d.memory.image, d.kernel.Signal, func() error { d.attached.Store(false); return nil }), nil
}

// changed runs on the core.
func (d *Device) changed(state rcx.State) {
	d.network.enter(state, d.core.Now())
	d.refresh()
}

// refresh brings the faces and the LEDs in line with the device's state and address.
func (d *Device) refresh() {
	d.followNetwork()
	state := d.network.state
	leds := state.LEDs
	if d.plan.Profile == "netlink" {
		leds = slices.Concat(leds, netlinkLEDs(state, d.network.ip().IsValid()))
	}
	var news []string
	for i, led := range leds {
		if d.leds == nil || d.leds[i] != led {
			news = append(news, led.String())
		}
	}
	if d.leds = leds; len(news) > 0 {
		d.lamps.Printf(journal.State, 0, "%s", strings.Join(news, ", "))
	}
}

// netlinkLEDs is section 1.1 of the Netlink-MPI manual.
func netlinkLEDs(state rcx.State, hasAddress bool) []rcx.LED {
	link := rcx.LED{Name: "LINK", Color: rcx.Yellow, Pattern: rcx.Solid}
	status := rcx.LED{Name: "STATUS", Color: rcx.Green, Pattern: rcx.Solid}
	switch {
	case state.Phase == rcx.Off:
		return []rcx.LED{{Name: link.Name, Pattern: rcx.Dark}, {Name: status.Name, Pattern: rcx.Dark}}
	case state.Updating:
		status.Pattern = rcx.Fast
	case state.Phase == rcx.Starting:
		status.Color, status.Pattern = rcx.Red, rcx.Fast
	case state.Phase != rcx.Running:
		status.Color = rcx.Red
	case !hasAddress:
		status.Pattern = rcx.Acyclic
	}
	return []rcx.LED{link, status}
}

// close also takes a device that was only partly built.
func (d *Device) close() error {
	if d.kernel != nil {
		d.kernel.Close()
	}
	d.network.close()
	d.faults.Close()
	return d.memory.close()
}
