package sim_test

import (
	"context"
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The scenario stops the PLC after an hour, and a manual clock gets there at once.
func Example() {
	plant := must(scenario.Parse("plant.toml", []byte(`
		[[plc]]
		station = 2

		[[event]]
		at = "1h"
		do = "plc.stop"`)))
	simulator := must(sim.Start(plant, sim.Options{Clock: clock.NewManual()}))
	defer func() { _ = simulator.Close() }()

	ctx := context.Background()
	client := must(host.Dial(ctx, simulator.Device("gw1").NetlinkAddr()))
	defer func() { _ = client.Close() }()
	fmt.Println(client.Status(ctx, 2))

	if err := simulator.Do(scenario.Action{Do: "clock.advance", By: time.Hour}); err != nil {
		panic(err)
	}
	fmt.Println(client.Status(ctx, 2))
	// Output:
	// RUN <nil>
	// STOP <nil>
}
