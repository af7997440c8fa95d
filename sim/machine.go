package sim

import (
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/secmem"
)

// machine is a device for the life of one world.
type machine struct {
	*Device
	world *world
	plan  *plan

	core     *rcx.Core
	kernel   *rcx.Kernel
	image    *dpm.Image
	files    *fs.FS
	security *secmem.Memory
	faults   *fault.Injector
	checker  *checker.Reporter
	bus      *mpistack.Bus
	stations []mpistack.Station
	s7CPUs   map[int]*s7.Server // see s7CPU
	network  network

	firingsNoted uint64 // guarded by world.arming

	events, lamps *journal.Source
	leds          []rcx.LED // guarded by the core
}

// changed runs on the core.
func (d *machine) changed(state rcx.State) {
	d.network.enter(state, d.core.Now())
	d.refresh()
}

// refresh brings the faces and the LEDs in line with the device's state and address.
func (d *machine) refresh() {
	d.followNetwork()
	d.followModbus()
	state := d.network.state
	leds := state.LEDs
	if d.plan.Profile == "netlink" {
		leds = slices.Concat(leds, d.network.netlinkLEDs())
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
func (n *network) netlinkLEDs() []rcx.LED {
	link := rcx.LED{Name: "LINK", Color: rcx.Yellow, Pattern: rcx.Solid}
	status := rcx.LED{Name: "STATUS", Color: rcx.Green, Pattern: rcx.Solid}
	if n.unplugged {
		link = rcx.LED{Name: link.Name, Pattern: rcx.Dark}
	}
	switch state := n.state; {
	case state.Phase == rcx.Off:
		return []rcx.LED{{Name: link.Name, Pattern: rcx.Dark}, {Name: status.Name, Pattern: rcx.Dark}}
	case state.Updating:
		status.Pattern = rcx.Fast
	case state.Phase == rcx.Starting:
		status.Color, status.Pattern = rcx.Red, rcx.Fast
	case state.Phase != rcx.Running:
		status.Color = rcx.Red
	case !n.ip().IsValid():
		status.Pattern = rcx.Acyclic
	}
	return []rcx.LED{link, status}
}

// stop also takes a machine that was only partly built.
func (d *machine) stop() {
	if d.kernel != nil {
		d.kernel.Close()
	}
	for _, p := range d.network.ports {
		p.server.Retire()
	}
	if d.faults != nil {
		d.faults.Close()
	}
}
