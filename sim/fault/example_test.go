package fault_test

import (
	"context"
	"fmt"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A rule is armed on a running simulator, and fails the second read.
func ExampleRule() {
	simulator := must(sim.Start(&scenario.Scenario{PLCs: []scenario.PLC{{}}}, sim.Options{}))
	defer func() { _ = simulator.Close() }()
	must(simulator.AddFault(fault.Rule{Match: fault.Match{Op: "read"}, After: 1, Count: 1, Error: "CON_TO"}))

	ctx := context.Background()
	plc := must(host.Dial(ctx, simulator.Devices()[0].NetlinkAddr()))
	defer func() { _ = plc.Close() }()
	for range 3 {
		fmt.Println(plc.Read(ctx, 2, plcmodel.Location{Area: plcmodel.M}, make([]byte, 2)))
	}
	// Output:
	// <nil>
	// station 2: CON_TO (0x30): the station took the request but sent no answer
	// <nil>
}
