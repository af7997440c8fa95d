package sisstack_test

import (
	"context"
	"fmt"

	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/sim/sis"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func Example() {
	plant := must(scenario.Parse("plant.toml", []byte(`
		[[device.channel]]
		stack = "sis"

		[[drive]]
		parameters = { "P-0-4006" = [100000, 7] }`)))
	simulator := must(sim.Start(plant, sim.Options{}))
	defer func() { _ = simulator.Close() }()

	ctx := context.Background()
	card := must(simulator.Devices()[0].Host())
	client := must(card.Channel(ctx, 0)).SIS()
	fmt.Println(client.Get(ctx, 1, must(sis.ParseIDN("P-0-4006"))))
	fmt.Println(client.Set(ctx, 1, must(sis.ParseIDN("S-0-0265")), 9))
	// Output:
	// [100000 7] <nil>
	// drive 1: S-0-0265: ABOVE_MAXIMUM (0x7007)
}
