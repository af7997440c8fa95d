package sim

import "github.com/netx-sim/netx-sim/sim/fault"

// Faults returns the device's own rules.
func (d *Device) Faults() *fault.Injector { return d.faults }
