package sim

import (
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

var modbusKind = stackKind{(*mpistack.Stack)(nil).Firmware, func(d *machine, _ int) (rcx.Stack, error) { return d.buildMPI(-1) }}

type modbusNodes struct{}

func (*modbusNodes) start(*world) error { return nil }
func (*modbusNodes) stop()              {}
func (*modbusNodes) freePorts()         {}
