package host_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A Netlink client writes and reads a data block, and asks for one that is missing.
func Example() {
	plant := &scenario.Scenario{PLCs: []scenario.PLC{{DB: map[int]int{1: 64}}}}
	simulator := must(sim.Start(plant, sim.Options{}))
	defer func() { _ = simulator.Close() }()

	const station = 2
	ctx := context.Background()
	plc := must(host.Dial(ctx, simulator.Devices()[0].NetlinkAddr()))
	defer func() { _ = plc.Close() }()

	fmt.Println(plc.Write(ctx, station, plcmodel.Location{Area: plcmodel.DB, DB: 1, Offset: 2}, []byte{0x04, 0xD2}))
	data := make([]byte, 4)
	err := plc.Read(ctx, station, plcmodel.Location{Area: plcmodel.DB, DB: 1}, data)
	fmt.Printf("% x %v\n", data, err)

	err = plc.Read(ctx, station, plcmodel.Location{Area: plcmodel.DB, DB: 9}, data)
	if refusal, ok := errors.AsType[*host.MPIError](err); ok {
		fmt.Printf("refused with %#x\n", refusal.Code)
	}
	// The link to the station would outlast the TCP connection.
	fmt.Println(plc.Disconnect(ctx, station))
	// Output:
	// <nil>
	// 00 00 04 d2 <nil>
	// refused with 0x85
	// <nil>
}

// A host turns the bus of a cifX card on and reads its process image.
func ExampleCard() {
	plant := must(scenario.Parse("plant.toml", []byte(`
		[[device]]
		profile = "cifx"

		[[plc]]
		db = { 1 = 64 }
		values = { "DB1.DBW0" = 0x1234 }

		[[io]]
		direction = "in"
		address = "DB1.DBB0"
		length = 2`)))
	simulator := must(sim.Start(plant, sim.Options{}))
	defer func() { _ = simulator.Close() }()

	ctx := context.Background()
	card := must(simulator.Devices()[0].Host()) // host.Open, for a daemon's shared file
	defer func() { _ = card.Close() }()
	channel := must(card.Channel(ctx, 0))

	fmt.Println("communicating:", channel.Communicating())
	if err := channel.SetBus(ctx, true); err != nil {
		panic(err)
	}
	fmt.Println("communicating:", channel.Communicating())

	// A read gets what the device stored after the one before, so the first is stale.
	input := make([]byte, 2)
	for range 2 {
		err := channel.ReadInput(ctx, 0, input)
		fmt.Printf("% x %v\n", input, err)
	}
	// Output:
	// communicating: false
	// communicating: true
	// 00 00 <nil>
	// 12 34 <nil>
}
