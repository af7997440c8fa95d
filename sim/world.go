package sim

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/netx-sim/netx-sim/internal/poller"
	"github.com/netx-sim/netx-sim/internal/statedir"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/checker"
)

// world is one run of a design, from its start to the next load or reset.
type world struct {
	*design
	options    Options
	state      *statedir.Dir
	seed       int64
	origin     uint64
	violations *checker.Log

	devices      []*Device
	machines     []*machine
	byName       map[string]*machine
	nodes        modbusNodes
	drives       sisDrives
	ports        portBook
	poller       *poller.Poller
	stopWatching func()
	events       schedule

	arming   sync.Mutex
	lastRule int // the number in the latest name that AddFault made up
}

// newWorld takes over the ports of the world before, and its devices by name.
func (s *Simulator) newWorld(design *design, before *world) *world {
	w := &world{
		design: design, options: s.options, state: s.state, seed: design.resolved.Seed, byName: map[string]*machine{},
		violations: checker.New(s.options.Clock, s.options.Journal), ports: before.ports.successor(),
	}
	if before.design != nil {
		w.origin = s.Journal().Last() - 1 // the entry that tells of the change is ours
	}
	for _, p := range design.plans {
		key, device := strings.ToLower(p.Name), &Device{name: p.Name}
		if old := before.byName[key]; old != nil && old.name == p.Name {
			device = old.Device
		}
		m := &machine{Device: device, world: w, plan: p}
		w.devices, w.machines, w.byName[key] = append(w.devices, device), append(w.machines, m), m
	}
	return w
}

func (w *world) build() error {
	if err := cmp.Or(w.nodes.start(w), w.drives.start(w)); err != nil {
		return err
	}
	kernels := make([]poller.Target, len(w.machines))
	for i, m := range w.machines {
		if err := m.build(); err != nil {
			return err
		}
		kernels[i] = m.kernel
	}
	if w.options.ShmDir != "" {
		w.poller, w.stopWatching = poller.Start(kernels), w.watchFiles()
	}
	return nil
}

// publish lets each device's handle lead to its new machine.
func (w *world) publish() {
	for _, m := range w.machines {
		m.current.Store(m)
	}
}

// stop also takes a world that was only partly built, or has stopped already.
func (w *world) stop() {
	w.events.stop()
	if w.poller != nil {
		w.poller.Stop()
		w.stopWatching()
	}
	for _, m := range w.machines {
		m.stop()
	}
	w.nodes.stop()
	w.drives.stop()
}

func (w *world) freePorts() {
	for _, m := range w.machines {
		m.network.close()
	}
	w.nodes.freePorts()
	w.drives.freePorts()
}

// closeMemory spares the devices that live on in the other world.
func (w *world) closeMemory(other *world) error {
	var errs []error
	for key, m := range w.byName {
		if heir := other.byName[key]; heir == nil || heir.Device != m.Device {
			errs = append(errs, m.memory.close())
		}
	}
	return errors.Join(errs...)
}

// ErrNoDevice means that a name is that of no device or fleet.
var ErrNoDevice = errors.New("there is no device")

// find returns a fleet, one device, or for "" all.
func (w *world) find(name string) ([]*machine, error) {
	key := strings.ToLower(name)
	switch fleet, isFleet := w.fleets[key]; {
	case name == "":
		return w.machines, nil
	case isFleet:
		return w.machines[fleet[0]:fleet[1]], nil
	case w.byName[key] == nil:
		return nil, fmt.Errorf("%w %s", ErrNoDevice, tomlfile.Quote(name))
	}
	return []*machine{w.byName[key]}, nil
}
