package mstr_test

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A program reads %MW49 and %MW50 of a node, scanning the block until it ends.
func Example() {
	plant := must(scenario.Parse("plant.toml", []byte(`
		[[device.channel]]
		stack = "modbus"

		[[modbus_node]]
		ip = "192.168.10.1" # only its name in the block; it listens on loopback
		registers = { 49 = 4242, 50 = 7 }`)))
	simulator := must(sim.Start(plant, sim.Options{}))
	defer func() { _ = simulator.Close() }()
	device := simulator.Devices()[0]

	const words, first, slot, unit = 2, 49, 3, 1
	block := mstr.Block{
		Enable:  true,
		Control: []uint16{mstr.Read, 0, words, first, slot<<8 | unit, 192, 168, 10, 1},
		Data:    make([]uint16, words),
	}
	for !block.Success && !block.Error {
		if err := device.ScanMSTR(0, &block); err != nil {
			panic(err)
		}
	}
	fmt.Println(block.Success, block.Data)
	// Output: true [4242 7]
}
