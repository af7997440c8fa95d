package sim

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

const advanceClock = "clock.advance"

var errWallClock = errors.New("clock.advance needs the manual clock (--clock manual)")

// Do carries an action out. Without a device it applies to all; without a station,
// to a device's only PLC. A power.on with realistic timing returns while the device
// is still starting.
func (s *Simulator) Do(action scenario.Action) error {
	action, err := action.Normalize()
	if err != nil {
		return err
	}
	return s.do(action, (*clock.Manual).Advance)
}

func (s *Simulator) do(action scenario.Action, advance func(*clock.Manual, time.Duration)) error {
	if action.Do == advanceClock {
		manual, ok := s.options.Clock.(*clock.Manual)
		if !ok {
			return errWallClock
		}
		s.Journal().Source("", "", nil).Printf(journal.Event, 0, "%s by %s", action.Do, action.By)
		advance(manual, action.By)
		return nil
	}
	devices := s.devices
	if action.Device != "" {
		device := s.Device(action.Device)
		if device == nil {
			return fmt.Errorf("there is no device %q", action.Device)
		}
		devices = []*Device{device}
	}
	for _, d := range devices {
		if err := d.do(action); err != nil {
			return fmt.Errorf("%s: %s: %w", d.name, action.Do, err)
		}
	}
	return nil
}

func (d *Device) do(action scenario.Action) error {
	if strings.HasPrefix(action.Do, "plc.") {
		return d.changePLC(action)
	}
	d.events.Printf(journal.Event, 0, "%s", action.Do)
	if action.Do != "power.on" {
		d.kernel.PowerOff()
	}
	if action.Do != "power.off" {
		d.kernel.PowerOn()
	}
	return nil
}

func (d *Device) changePLC(action scenario.Action) error {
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

func (d *Device) setValues(station *mpistack.Station, table map[string]any) error {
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

func (d *Device) station(address *int) (*mpistack.Station, error) {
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
