package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/shmdir"
	"github.com/netx-sim/netx-sim/internal/statedir"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/netident"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// ErrClosed is the answer of a simulator after Close.
var ErrClosed = errors.New("the simulator is closed")

// Simulator is the running devices of one scenario. It is safe for concurrent use.
type Simulator struct {
	options   Options
	state     *statedir.Dir
	responder *netident.Responder // nil while off
	world     atomic.Pointer[world]
	history   history

	// changing is held for writing while the world is replaced, and for reading by
	// whoever changes something in it.
	changing sync.RWMutex
	closed   bool
	closeErr error
}

// Start checks the scenario, builds its devices and switches them on.
func Start(description *scenario.Scenario, options Options) (*Simulator, error) {
	if options.Clock == nil {
		options.Clock = clock.Real()
	}
	if options.Journal == nil {
		options.Journal = journal.New(options.Clock)
	}
	options.Logger = cmp.Or(options.Logger, zap.NewNop())
	s := &Simulator{options: options}
	design, err := s.design(description)
	if err != nil {
		return nil, err
	}
	s.world.Store(&world{})
	if err := s.start(design); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Simulator) start(design *design) (err error) {
	if dir := s.options.StateDir; dir != "" {
		if s.state, err = statedir.Open(dir); err != nil {
			return err
		}
	}
	if dir := s.options.ShmDir; dir != "" {
		if err := shmdir.Prepare(dir); err != nil {
			return err
		}
	}
	if err := s.startDiscovery(); err != nil {
		return err
	}
	return s.enter(design, s.world.Load())
}

// Load replaces the scenario. A device keeps its shared file if it keeps its name and
// size, and the faces keep their ports, but all clients are dropped. Only what is in
// the state folder carries over.
//
// A scenario that is not valid changes nothing. If a valid one cannot start, as for a
// port that is taken, the old one starts over.
func (s *Simulator) Load(description *scenario.Scenario) error {
	design, err := s.design(description)
	if err != nil {
		return err
	}
	if s.options.OnLoad != nil {
		defer s.options.OnLoad()
	}
	return s.replace(design, "scenario.load")
}

// replace starts the present design over if next is nil.
func (s *Simulator) replace(next *design, event string) error {
	s.changing.Lock()
	defer s.changing.Unlock()
	if s.closed {
		return ErrClosed
	}
	old := s.world.Load()
	s.history.close(old)
	s.leave(old)
	defer old.freePorts()
	s.Journal().Source("", "", nil).Printf(journal.Event, 0, "%s", event)
	err := s.enter(cmp.Or(next, old.design), old)
	if err == nil || next == nil {
		return err
	}
	if again := s.enter(old.design, old); again != nil {
		return fmt.Errorf("%w; the old scenario cannot start again either: %w", err, again)
	}
	return fmt.Errorf("%w; the old scenario has started over", err)
}

// enter builds a world in the place of one that has stopped.
func (s *Simulator) enter(design *design, before *world) error {
	w := s.newWorld(design, before)
	err := before.closeMemory(w)
	if err == nil {
		err = w.build()
	}
	if err != nil {
		w.stop()
		w.freePorts()
		return errors.Join(err, w.closeMemory(before))
	}
	w.publish()
	s.world.Store(w)
	s.offerForDiscovery(w.machines)
	w.startEvents()
	return nil
}

func (s *Simulator) leave(w *world) {
	s.offerForDiscovery(nil)
	w.stop()
}

// Scenario returns what is running, with its defaults filled in and its fleets
// unfolded. It must not be changed.
func (s *Simulator) Scenario() *scenario.Scenario { return s.world.Load().resolved }

// Devices returns the devices in the scenario's order.
func (s *Simulator) Devices() []*Device { return slices.Clone(s.world.Load().devices) }

// Device returns the device with this name, in any letter case, or nil.
func (s *Simulator) Device(name string) *Device {
	if m := s.world.Load().byName[strings.ToLower(name)]; m != nil {
		return m.Device
	}
	return nil
}

// Find returns the members of a fleet, one device, or for "" all.
func (s *Simulator) Find(name string) ([]*Device, error) {
	machines, err := s.world.Load().find(name)
	devices := make([]*Device, len(machines))
	for i, m := range machines {
		devices[i] = m.Device
	}
	return devices, err
}

// Clock returns the clock that all devices share.
func (s *Simulator) Clock() clock.Clock { return s.options.Clock }

// Journal returns the record of what has happened.
func (s *Simulator) Journal() *journal.Journal { return s.options.Journal }

// Origin returns the Seq of the journal's last entry before the scenario was last
// loaded or reset, or 0 if it never was.
func (s *Simulator) Origin() uint64 { return s.world.Load().origin }

// Checker returns the record of how the hosts have broken the protocol since the
// scenario's start.
func (s *Simulator) Checker() *checker.Log { return s.world.Load().violations }

// Close switches the devices off, drops their clients and removes their shared
// files. No goroutine of the simulator outlives it.
func (s *Simulator) Close() error {
	s.changing.Lock()
	defer s.changing.Unlock()
	if s.closed {
		return s.closeErr
	}
	s.closed = true
	w := s.world.Load()
	s.leave(w)
	w.freePorts()
	errs := []error{w.closeMemory(&world{})}
	if s.responder != nil {
		errs = append(errs, s.responder.Close())
	}
	if s.state != nil {
		errs = append(errs, s.state.Close())
	}
	s.closeErr = errors.Join(errs...)
	return s.closeErr
}
