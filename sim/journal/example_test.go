package journal_test

import (
	"context"
	"fmt"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A test waits until its driver has written to the PLC, and sees what it wrote to.
func ExampleJournal_Await() {
	plant := &scenario.Scenario{PLCs: []scenario.PLC{{DB: map[int]int{1: 64}}}}
	simulator := must(sim.Start(plant, sim.Options{}))
	defer func() { _ = simulator.Close() }()

	ctx := context.Background()
	plc := must(host.Dial(ctx, simulator.Devices()[0].NetlinkAddr()))
	defer func() { _ = plc.Close() }()
	if err := plc.Write(ctx, 2, plcmodel.Location{Area: plcmodel.DB, DB: 1, Offset: 4}, []byte{1, 2}); err != nil {
		panic(err)
	}

	found := must(simulator.Journal().Await(ctx, journal.Filter{Kind: "answer", Op: "write"}, 0, 1))
	fmt.Println(found[0].Face, found[0].Address, found[0].Size, found[0].Result)
	// Output: netlink DB1.DBB4 2 CON_OK
}
