package sim

import (
	"fmt"
	"hash/fnv"
	"net/netip"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// plan is one device of a resolved scenario, with the tables that name it.
type plan struct {
	scenario.Device
	plcs   []scenario.PLC
	io     []scenario.IO
	faults []fault.Rule
}

func plansOf(resolved *scenario.Scenario) []*plan {
	plans, byName := make([]*plan, len(resolved.Devices)), map[string]*plan{}
	for i, device := range resolved.Devices {
		plans[i] = &plan{Device: device}
		byName[device.Name] = plans[i]
	}
	for _, plc := range resolved.PLCs {
		byName[plc.Device].plcs = append(byName[plc.Device].plcs, plc)
	}
	for _, io := range resolved.IO {
		byName[io.Device].io = append(byName[io.Device].io, io)
	}
	for _, rule := range resolved.Faults {
		byName[rule.Device].faults = append(byName[rule.Device].faults, rule)
	}
	return plans
}

// build assembles the device and switches it on.
func (d *Device) build(p *plan) error {
	s := d.simulator
	d.plan = p
	d.core = rcx.NewCore(s.options.Clock)
	d.events, d.lamps = s.Journal().Source(d.name, "", nil), s.Journal().Source(d.name, "led", nil)
	d.network.log = s.Journal().Source(d.name, "device", nil)
	d.network.scenarioIP, _ = netip.ParseAddr(p.IP) // "none" leaves it invalid

	d.faults, d.checker = fault.NewInjector(s.seed, d.name, s.options.Clock, s.Journal()), s.violations.Reporter(d.name)
	for _, rule := range p.faults {
		if err := d.faults.Add(rule); err != nil {
			return err
		}
	}

	config := rcx.Config{
		Name: d.name, Core: d.core, Journal: s.Journal(), Faults: d.faults, Checker: d.checker,
		Interrupt: d.memory.raise, OnChange: d.changed,
	}
	for _, step := range []func(*plan, *rcx.Config) error{d.buildHardware, d.buildBus, d.buildChannels, d.buildKernel} {
		if err := step(p, &config); err != nil {
			return fmt.Errorf("%s: %w", d.name, err)
		}
	}
	d.kernel.PowerOn()
	d.faults.Start()
	return d.listen()
}

func (d *Device) buildBus(p *plan, _ *rcx.Config) error {
	for _, plc := range p.plcs {
		// Copies of one PLC in a fleet must not all make the same noise.
		key := fnv.New64a()
		fmt.Fprint(key, d.simulator.seed, "/", d.name, "/", *plc.Station)
		cpu, err := plc.Build(key.Sum64(), d.simulator.options.Clock)
		if err != nil {
			return err
		}
		d.stations = append(d.stations, mpistack.Station{Address: *plc.Station, CPU: cpu, ResponseTime: plc.ResponseTime, Baud: plc.Baud})
	}
	d.bus = mpistack.NewBus(d.core, d.stations, p.isRealistic())
	return nil
}

func (p *plan) isRealistic() bool { return p.Timing == "realistic" }

func (d *Device) buildChannels(p *plan, config *rcx.Config) error {
	for number, channel := range p.Channels {
		io, err := p.mappings(number)
		if err != nil {
			return err
		}
		mpi := mpistack.New(mpistack.Config{Bus: d.bus, Parameters: p.MPI, IO: io, Faults: d.faults, Checker: d.checker})
		if number == 0 {
			d.network.stack = mpi
		}
		settings, err := channelConfig(channel)
		if err != nil {
			return err
		}
		settings.Stacks = []rcx.Stack{mpi}
		config.Channels = append(config.Channels, settings)
	}
	return nil
}

func (p *plan) mappings(channel int) ([]mpistack.Mapping, error) {
	var mappings []mpistack.Mapping
	for _, io := range p.io {
		if io.Channel != channel {
			continue
		}
		address, err := plcmodel.ParseAddress(io.Address)
		if err != nil {
			return nil, err
		}
		mappings = append(mappings, mpistack.Mapping{
			Input: io.Direction == "in", Offset: io.Offset, Length: io.Length, Station: *io.Station, At: address.Location,
		})
	}
	return mappings, nil
}

func (d *Device) buildKernel(p *plan, config *rcx.Config) (err error) {
	if config.Layout, err = p.Layout(); err != nil {
		return err
	}
	if err := d.memory.open(d.name, config.Layout.Window, d.simulator.options); err != nil {
		return err
	}
	config.Image = d.memory.image
	d.kernel, err = rcx.New(*config)
	return err
}
