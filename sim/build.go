package sim

import (
	"fmt"
	"hash/fnv"
	"net/netip"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// build assembles the device and switches it on.
func (d *machine) build() error {
	s, p := d.world, d.plan
	d.core = rcx.NewCore(s.options.Clock)
	d.events, d.lamps = s.options.Journal.Source(d.name, "", nil), s.options.Journal.Source(d.name, "led", nil)
	d.network.log = s.options.Journal.Source(d.name, "device", nil)
	d.network.scenarioIP, _ = netip.ParseAddr(p.IP) // "none" leaves it invalid

	d.faults, d.checker = fault.NewInjector(s.seed, d.name, s.options.Clock, s.options.Journal), s.violations.Reporter(d.name)
	for _, rule := range p.faults {
		if err := d.faults.Add(rule); err != nil {
			return err
		}
	}

	config := rcx.Config{
		Name: d.name, Core: d.core, Journal: s.options.Journal, Faults: d.faults, Checker: d.checker,
		OnChange: d.changed,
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

func (d *machine) buildBus(p *plan, _ *rcx.Config) error {
	for _, plc := range p.plcs {
		// Copies of one PLC in a fleet must not all make the same noise.
		key := fnv.New64a()
		fmt.Fprint(key, d.world.seed, "/", d.name, "/", *plc.Station)
		cpu, err := plc.Build(key.Sum64(), d.world.options.Clock)
		if err != nil {
			return err
		}
		d.stations = append(d.stations, mpistack.Station{
			Address: *plc.Station, CPU: cpu, ResponseTime: plc.ResponseTime, Baud: plc.Baud,
			WriteProtected: plc.WriteProtected,
		})
	}
	d.bus = mpistack.NewBus(d.core, d.stations, p.isRealistic())
	return nil
}

func (d *machine) buildChannels(p *plan, config *rcx.Config) error {
	for number, channel := range p.Channels {
		settings, err := channelConfig(channel)
		if err != nil {
			return err
		}
		if settings.Stacks, err = d.buildStacks(number); err != nil {
			return err
		}
		config.Channels = append(config.Channels, settings)
	}
	return nil
}

func (d *machine) buildMPI(channel int) (rcx.Stack, error) {
	io, err := d.plan.mappings(channel)
	stack := mpistack.New(mpistack.Config{Bus: d.bus, Parameters: d.plan.MPI, IO: io, Faults: d.faults, Checker: d.checker})
	if channel == 0 {
		d.network.stack = stack
	}
	return stack, err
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

func (d *machine) buildKernel(p *plan, config *rcx.Config) (err error) {
	if config.Layout, err = p.Layout(); err != nil {
		return err
	}
	if d.image, err = d.memory.open(d.name, config.Layout.Window, &d.world.options); err != nil {
		return err
	}
	config.Image, config.Interrupt = d.image, d.memory.raiser()
	d.files, d.security = config.Files, config.Security
	d.kernel, err = rcx.New(*config)
	return err
}
