package sim

import (
	"fmt"
	"net/netip"
	"slices"
	"sync/atomic"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/sim/secmem"
)

// Device is one running card or gateway. It stays valid when the scenario is reset,
// or replaced by one that has a device of its name; the parts that it returns do not.
type Device struct {
	name     string
	memory   memory
	attached atomic.Bool // a host in this process has the plain memory
	current  atomic.Pointer[machine]
}

func (d *Device) machine() *machine { return d.current.Load() }

// Name returns the device's name in the scenario.
func (d *Device) Name() string { return d.name }

// Description returns the device's table, with its defaults filled in. It must not be changed.
func (d *Device) Description() scenario.Device { return d.machine().plan.Device }

// SharedFile returns the path of the dual-port memory, or "" if it is not shared.
func (d *Device) SharedFile() string {
	path, _ := d.memory.paths()
	return path
}

// InterruptSocket returns the path of the Unix socket that stands for the interrupt
// line, or "" if there is none.
func (d *Device) InterruptSocket() string {
	_, path := d.memory.paths()
	return path
}

// Snapshot returns a copy of the dual-port memory, or nil once the device is gone.
func (d *Device) Snapshot() *dpm.Image { return d.memory.snapshot() }

// Stations returns the addresses of the device's PLCs.
func (d *Device) Stations() []int {
	plcs := d.machine().plan.plcs
	addresses := make([]int, len(plcs))
	for i, plc := range plcs {
		addresses[i] = *plc.Station
	}
	return addresses
}

// PLC returns the CPU at a station, or nil. Its memory can be read and written
// directly. Change its mode with [Simulator.Do], so that the device notices.
func (d *Device) PLC(station int) *plcmodel.CPU {
	if s := d.machine().bus.Station(station); s != nil {
		return s.CPU
	}
	return nil
}

// Faults returns the device's own rules.
func (d *Device) Faults() *fault.Injector { return d.machine().faults }

// Files returns the device's flash. The firmware does not notice what is written
// to it directly until it next starts.
func (d *Device) Files() *fs.FS { return d.machine().files }

// SecurityMemory returns the device's EEPROM.
func (d *Device) SecurityMemory() *secmem.Memory { return d.machine().security }

// Phase says how far the device has started.
func (d *Device) Phase() rcx.Phase { return d.machine().kernel.State().Phase }

// LEDs returns SYS, a COM LED for each channel and, on a Netlink, LINK and STATUS.
func (d *Device) LEDs() []rcx.LED {
	m := d.machine()
	m.core.Lock()
	defer m.core.Unlock()
	return slices.Clone(m.leds)
}

// Wiring is how a device is connected.
type Wiring struct {
	// IP is not valid while the device has no address.
	IP netip.Addr
	// Ethernet and MPI are set while that cable is in.
	Ethernet, MPI bool
	// Unplugged are the stations whose own plug is out.
	Unplugged []int
	// Clients counts the TCP connections of each face that is not off.
	Clients map[string]int
}

// Wiring returns how the device is connected now.
func (d *Device) Wiring() Wiring {
	m := d.machine()
	m.core.Lock()
	defer m.core.Unlock()
	w := Wiring{IP: m.network.ip(), Ethernet: !m.network.unplugged, MPI: m.bus.Plugged(nil), Clients: map[string]int{}}
	for i := range m.stations {
		if station := &m.stations[i]; !m.bus.Plugged(station) {
			w.Unplugged = append(w.Unplugged, station.Address)
		}
	}
	for _, p := range m.network.ports {
		w.Clients[p.name] = p.server.Clients()
	}
	return w
}

// Host attaches to the dual-port memory as its one host. It fails with
// [host.ErrAttached] while another is attached.
func (d *Device) Host() (*host.Card, error) { return d.attach(d.machine().image) }

func (d *Device) attach(image *dpm.Image) (*host.Card, error) {
	if path := d.SharedFile(); path != "" {
		return host.Open(path)
	}
	if !d.attached.CompareAndSwap(false, true) {
		return nil, fmt.Errorf("%s: %w", d.name, host.ErrAttached)
	}
	signal := func() {
		if m := d.machine(); m != nil {
			m.kernel.Signal()
		}
	}
	return host.Attach(image, signal, func() error { d.attached.Store(false); return nil }), nil
}
