package sim

import (
	"fmt"
	"slices"

	"github.com/netx-sim/netx-sim/internal/sisface"
	"github.com/netx-sim/netx-sim/sim/drivemodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/sisstack"
)

// sisFace names the telegrams in the journal.
const sisFace = "sis"

var sisKind = stackKind{(*sisstack.Stack)(nil).Firmware, (*machine).buildSIS}

// Drive is one running SIS drive. It is valid until the scenario is reset or replaced,
// though its line then keeps its address and its terminal.
type Drive struct {
	Address int
	// Line names the cable that it shares with other drives.
	Line string
	// TCP is the host and port of the line. PTY is the path of the line's pseudo-terminal,
	// or "" where the system has none.
	TCP, PTY string
	// Model has the parameters.
	Model *drivemodel.Drive
}

// Drives returns the drives in the scenario's order.
func (s *Simulator) Drives() []Drive {
	w := s.world.Load()
	drives := make([]Drive, len(w.drives.models))
	for i, model := range w.drives.models {
		line := w.drives.line(w.resolved.Drives[i].Line)
		drives[i] = Drive{Address: model.Address(), Line: line.name, TCP: line.server.Addr().String(), PTY: line.path, Model: model}
	}
	return drives
}

// sisDrives is the drives of one world.
type sisDrives struct {
	models []*drivemodel.Drive
	lines  []*sisLine
}

func (s *sisDrives) start(w *world) error {
	for _, description := range w.resolved.Drives {
		line := s.line(description.Line)
		if line == nil {
			line = &sisLine{name: description.Line}
			s.lines = append(s.lines, line)
		}
		model, err := drivemodel.New(description.Config, w.options.Clock)
		if err == nil {
			err = line.drives.Add(model)
		}
		if err != nil {
			return fmt.Errorf("drive %d: %w", *description.Address, err)
		}
		s.models = append(s.models, model)
	}
	return nil
}

// line returns the first for "", and nil if there is none.
func (s *sisDrives) line(name string) *sisLine {
	if i := slices.IndexFunc(s.lines, func(l *sisLine) bool { return name == "" || l.name == name }); i >= 0 {
		return s.lines[i]
	}
	return nil
}

// open lets outside masters in. They pass the first device's rules, so it waits for that device.
func (s *sisDrives) open(first *machine) error {
	for _, line := range s.lines {
		if before := first.current.Load(); before != nil {
			line.inherit(before.world.drives.line(line.name))
		}
		if err := line.open(first.world, first.faults); err != nil {
			return err
		}
	}
	return nil
}

func (s *sisDrives) stop() {
	for _, line := range s.lines {
		line.stop()
	}
}

func (s *sisDrives) freePorts() {
	for _, line := range s.lines {
		line.close()
	}
}

func (d *machine) buildSIS(channel int) (rcx.Stack, error) {
	w, settings := d.world, d.plan.Channels[channel].SIS
	if d == w.machines[0] && channel == 0 {
		if err := w.drives.open(d); err != nil {
			return nil, err
		}
	}
	config := sisstack.Config{
		Core: d.core, Line: &drivemodel.Line{}, Parameters: settings.Parameters, Realistic: d.plan.isRealistic(),
		Faults: d.faults, Log: w.options.Journal.Source(d.name, sisFace, sisface.Describe), Client: channel + 1,
	}
	if line := w.drives.line(settings.Line); line != nil {
		config.Line = &line.drives
	}
	return sisstack.New(config), nil
}
