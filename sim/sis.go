package sim

import (
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

var sisKind = stackKind{(*mpistack.Stack)(nil).Firmware, func(d *machine, _ int) (rcx.Stack, error) { return d.buildMPI(-1) }}

type sisDrives struct{}

func (*sisDrives) start(*world) error { return nil }
func (*sisDrives) stop()              {}
func (*sisDrives) freePorts()         {}
