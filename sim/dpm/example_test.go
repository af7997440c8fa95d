package dpm_test

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// A look into a running device's memory, as a driver takes it when it starts.
func ExampleImage_Load() {
	simulator, err := sim.Start(&scenario.Scenario{}, sim.Options{})
	if err != nil {
		panic(err)
	}
	defer func() { _ = simulator.Close() }()
	image := simulator.Devices()[0].Snapshot() // dpm.Open, for a daemon's shared file

	var info dpm.SystemInfo
	image.Load(dpm.SystemInfoOffset, &info)
	flags, _ := image.SystemCell().Load()
	fmt.Printf("%s, %d bytes, ready: %t\n", info.Cookie, info.TotalSize, flags&dpm.Ready != 0)

	layout, err := dpm.NewLayout(dpm.Shape{Window: dpm.Size, Channels: make([]dpm.ChannelShape, 1)})
	if err != nil {
		panic(err)
	}
	var status dpm.CommonStatus
	at := layout.Channels[0].Status.Offset
	image.Load(at, &status)
	fmt.Printf("status at %#04x, bus on: %t\n", at, status.Flags&dpm.BusOn != 0)
	// Output:
	// netX, 65536 bytes, ready: true
	// status at 0x0310, bus on: true
}
