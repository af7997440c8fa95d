package modbusstack_test

import (
	"context"
	"fmt"
	"net/netip"

	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The host has the card write and read the registers of a modelled node.
func Example() {
	plant := must(scenario.Parse("plant.toml", []byte(`
		[[device.channel]]
		stack = "modbus"

		[[modbus_node]]
		ip = "192.168.10.1" # only its name in packets; it listens on loopback
		registers = { 49 = 4242 }`)))
	simulator := must(sim.Start(plant, sim.Options{}))
	defer func() { _ = simulator.Close() }()

	ctx := context.Background()
	card := must(simulator.Devices()[0].Host())
	defer func() { _ = card.Close() }()
	node := must(card.Channel(ctx, 0)).Modbus(netip.MustParseAddr("192.168.10.1"), 1)

	fmt.Println(node.WriteRegisters(ctx, 50, 7))
	fmt.Println(node.ReadRegisters(ctx, 49, 2))
	// Output:
	// <nil>
	// [4242 7] <nil>
}
