package sim

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"sync"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/poller"
	"github.com/netx-sim/netx-sim/internal/shmdir"
	"github.com/netx-sim/netx-sim/internal/statedir"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// Simulator is the running devices of one scenario. It is safe for concurrent use.
type Simulator struct {
	options    Options
	seed       int64
	state      *statedir.Dir
	devices    []*Device
	byName     map[string]*Device
	taken      map[claimed]bool
	poller     *poller.Poller
	events     schedule
	violations *checker.Log
	discovery  discovery

	closeOnce sync.Once
	closeErr  error
}

// Start checks the scenario, builds its devices and switches them on.
func Start(description *scenario.Scenario, options Options) (*Simulator, error) {
	resolved, err := description.Resolve()
	if err != nil {
		return nil, err
	}
	if options.Clock == nil {
		options.Clock = clock.Real()
	}
	if options.Journal == nil {
		options.Journal = journal.New(options.Clock)
	}
	options.Logger = cmp.Or(options.Logger, zap.NewNop())
	s := &Simulator{options: options, seed: resolved.Seed, byName: map[string]*Device{}, taken: map[claimed]bool{}}
	s.violations = checker.New(options.Clock, options.Journal)
	if err := s.start(resolved); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Simulator) start(resolved *scenario.Scenario) (err error) {
	if err := s.checkEvents(resolved.Events); err != nil {
		return err
	}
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
	var kernels []poller.Target
	for _, plan := range plansOf(resolved) {
		d := &Device{simulator: s, name: plan.Name}
		s.devices, s.byName[strings.ToLower(d.name)] = append(s.devices, d), d
		if err := d.build(plan); err != nil {
			return err
		}
		kernels = append(kernels, d.kernel)
	}
	if s.options.ShmDir != "" {
		s.poller = poller.Start(kernels)
	}
	if err := s.startDiscovery(); err != nil {
		return err
	}
	s.startEvents(resolved.Events)
	return nil
}

// Devices returns the devices in the scenario's order.
func (s *Simulator) Devices() []*Device { return slices.Clone(s.devices) }

// Device returns the device with this name, in any letter case, or nil.
func (s *Simulator) Device(name string) *Device { return s.byName[strings.ToLower(name)] }

// Journal returns the record of what has happened.
func (s *Simulator) Journal() *journal.Journal { return s.options.Journal }

// Checker returns the record of how the hosts have broken the protocol.
func (s *Simulator) Checker() *checker.Log { return s.violations }

// Close switches the devices off, drops their clients and removes their shared
// files. No goroutine of the simulator outlives it.
func (s *Simulator) Close() error {
	s.closeOnce.Do(func() {
		s.events.stop()
		if s.poller != nil {
			s.poller.Stop()
		}
		errs := []error{s.discovery.close()}
		for _, d := range s.devices {
			errs = append(errs, d.close())
		}
		if s.state != nil {
			errs = append(errs, s.state.Close())
		}
		s.closeErr = errors.Join(errs...)
	})
	return s.closeErr
}
