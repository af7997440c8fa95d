package mpistack_test

import (
	"context"
	"fmt"

	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A message of the Netlink-MPI manual goes through the mailbox of channel 0, which runs
// this stack by default. Package host builds such messages for you.
func Example() {
	plant := must(scenario.Parse("plant.toml", []byte(`
		[[plc]]
		station = 2
		db = { 1 = 64 }
		values = { "DB1.DBW0" = 1234 }`)))
	simulator := must(sim.Start(plant, sim.Options{}))
	defer func() { _ = simulator.Close() }()

	ctx := context.Background()
	card := must(simulator.Devices()[0].Host())
	defer func() { _ = card.Close() }()
	channel := must(card.Channel(ctx, 0))

	for _, station := range []byte{2, 3} {
		answer := must(channel.Call(ctx, packet.MPIMessage, []byte{
			3, 0xFF, 8, 1, 0, 0, 0x31, 0, // to task 3, 8 more bytes, command 0x31: a data block
			station, 0, 1, 0, 0, 2, 5, 1, // DB 1 from offset 0, 2 bytes, read
		}))
		fmt.Printf("station %d: msg.f %#02x, data [% x]\n", station, answer[5], answer[16:])
	}
	// Output:
	// station 2: msg.f 0x00, data [04 d2]
	// station 3: msg.f 0x11, data []
}
