package checker_test

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A driver writes to the serial number, which only the device may change.
func Example() {
	simulator := must(sim.Start(&scenario.Scenario{}, sim.Options{}))
	defer func() { _ = simulator.Close() }()
	card := must(simulator.Devices()[0].Host())
	defer func() { _ = card.Close() }()

	card.Image().Write(dpm.SystemInfoOffset+12, []byte{0xFF})

	for _, v := range simulator.Checker().Violations() {
		fmt.Printf("%s: %s at %#04x (%s)\n", v.Severity, v.Rule, *v.Offset, v.Section)
	}
	// Output: error: device-memory at 0x000c (DPM manual 2.3)
}
