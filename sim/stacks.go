package sim

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// stackKind is one value of a channel's key stack.
type stackKind struct {
	firmware func() rcx.Firmware
	build    func(d *machine, channel int) (rcx.Stack, error)
}

var stackKinds = map[string]stackKind{
	"mpi":    {(*mpistack.Stack)(nil).Firmware, (*machine).buildMPI},
	"modbus": modbusKind,
	"sis":    sisKind,
}

// StackFirmware returns what the stack of this name, such as "mpi", says about itself.
func StackFirmware(name string) (rcx.Firmware, error) {
	kind, known := stackKinds[strings.ToLower(name)]
	if !known {
		return rcx.Firmware{}, fmt.Errorf("there is no stack %s; it must be %s", tomlfile.Quote(name), tomlfile.Or(slices.Sorted(maps.Keys(stackKinds))))
	}
	return kind.firmware(), nil
}

// buildStacks returns every stack, since a firmware file can pick any. The channel's own comes first.
func (d *machine) buildStacks(channel int) ([]rcx.Stack, error) {
	var stacks []rcx.Stack
	for _, name := range slices.Sorted(maps.Keys(stackKinds)) {
		stack, err := stackKinds[name].build(d, channel)
		if err != nil {
			return nil, err
		}
		place := len(stacks)
		if name == d.plan.Channels[channel].Stack {
			place = 0
		}
		stacks = slices.Insert(stacks, place, stack)
	}
	return stacks, nil
}
