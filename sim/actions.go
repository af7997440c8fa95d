package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

const advanceClock = "clock.advance"

// ErrWallClock means that time cannot be moved, since it moves by itself.
var ErrWallClock = errors.New("clock.advance needs the manual clock (--clock manual)")

// Do carries an action out. Without a device it applies to all; without a station,
// to a device's only PLC. A reset, and a power.on with realistic timing, return while
// the device is still starting; see [Simulator.AwaitStarted].
func (s *Simulator) Do(action scenario.Action) error {
	action, err := action.Normalize()
	if err != nil {
		return err
	}
	if action.Do == "scenario.reset" {
		return s.replace(nil, action.Do)
	}
	// The clock moves without the lock: a long advance must not keep Close, which ends its timers, waiting.
	advance := func() {}
	err = s.change(func(w *world) error {
		return w.do(action, func(manual *clock.Manual, by time.Duration) { advance = func() { manual.Advance(by) } })
	})
	advance()
	return err
}

func (s *Simulator) change(change func(*world) error) error {
	s.changing.RLock()
	defer s.changing.RUnlock()
	if s.closed {
		return ErrClosed
	}
	return change(s.world.Load())
}

func (w *world) do(action scenario.Action, advance func(*clock.Manual, time.Duration)) error {
	if action.Do == advanceClock {
		manual, ok := w.options.Clock.(*clock.Manual)
		if !ok {
			return ErrWallClock
		}
		w.options.Journal.Source("", "", nil).Printf(journal.Event, 0, "%s by %s", action.Do, action.By)
		advance(manual, action.By)
		return nil
	}
	machines, err := w.find(action.Device)
	if err != nil {
		return err
	}
	for _, d := range machines {
		if err := d.do(action); err != nil {
			return fmt.Errorf("%s: %s: %w", d.name, action.Do, err)
		}
	}
	return nil
}

func (d *machine) do(action scenario.Action) error {
	switch part, _, _ := strings.Cut(action.Do, "."); part {
	case "plc":
		return d.changePLC(action)
	case "cable":
		return d.changeCable(action)
	}
	d.events.Printf(journal.Event, 0, "%s", action.Do)
	switch action.Do {
	case "device.reset":
		d.kernel.Reset()
	case "power.off":
		d.kernel.PowerOff()
	case "power.cycle":
		d.kernel.PowerOff()
		return d.powerOn()
	case "power.on":
		return d.powerOn()
	}
	return nil
}

func (d *machine) changeCable(action scenario.Action) (err error) {
	var station *mpistack.Station
	where, plugged := cmp.Or(action.Cable, "ethernet"), action.Do == "cable.plug"
	if action.Station != nil {
		if station, err = d.station(action.Station); err != nil {
			return err
		}
		where = fmt.Sprint("mpi, at station ", station.Address)
	}
	d.core.Lock()
	defer d.core.Unlock()
	d.events.Printf(journal.Event, 0, "%s: %s", action.Do, where)
	if where == "ethernet" {
		d.network.setPlugged(plugged)
		d.refresh()
	} else {
		d.bus.SetPlugged(station, plugged)
	}
	return nil
}

func (d *machine) changePLC(action scenario.Action) error {
	station, err := d.station(action.Station)
	if err != nil {
		return err
	}
	if action.Do == "plc.set" {
		return d.setValues(station, action.Values)
	}
	mode, err := plcmodel.ParseMode(map[string]string{"plc.run": "RUN", "plc.stop": "STOP", "plc.mode": action.Status}[action.Do])
	if err != nil {
		return err
	}
	d.core.Lock()
	defer d.core.Unlock()
	d.events.Printf(journal.Event, 0, "%s: station %d is in %s", action.Do, station.Address, mode)
	d.bus.SetMode(station, mode)
	return nil
}

func (d *machine) setValues(station *mpistack.Station, table map[string]any) error {
	values, err := plcmodel.ParseValues(table)
	if err != nil {
		return err
	}
	if err := station.CPU.Set(values...); err != nil {
		return err
	}
	addresses := make([]string, len(values))
	for i, value := range values {
		addresses[i] = value.Address.String()
	}
	d.events.Printf(journal.Event, 0, "plc.set: station %d, %s", station.Address, strings.Join(addresses, ", "))
	return nil
}

func (d *machine) station(address *int) (*mpistack.Station, error) {
	switch {
	case address == nil && len(d.stations) == 1:
		return d.bus.Station(d.stations[0].Address), nil
	case address == nil:
		return nil, fmt.Errorf("the device has %d PLCs; say which with station", len(d.stations))
	case d.bus.Station(*address) == nil:
		return nil, fmt.Errorf("there is no PLC at station %d", *address)
	}
	return d.bus.Station(*address), nil
}

// AwaitStarted waits until a device or fleet, or with "" every device, is no longer
// starting. With a manual clock, whose time only the caller can move, it returns at once.
func (s *Simulator) AwaitStarted(ctx context.Context, name string) error {
	machines, err := s.world.Load().find(name)
	if _, manual := s.options.Clock.(*clock.Manual); manual || err != nil {
		return err
	}
	for _, d := range machines {
		for seen := s.Journal().Last(); d.Phase() == rcx.Starting; seen = s.Journal().Last() {
			if err := s.Journal().Wait(ctx, seen); err != nil {
				return err
			}
		}
	}
	return nil
}
