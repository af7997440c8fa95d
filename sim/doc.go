// Package sim builds simulated netX devices from a scenario and owns their life.
//
//	simulator, err := sim.Start(scenario.Demo(), sim.Options{})
//	...
//	defer simulator.Close()
//	plc, err := host.Dial(ctx, simulator.Devices()[0].NetlinkAddr())
//
// [Start] returns when every device answers. Each has a dual-port memory, in a
// shared file or in this process, and a Netlink port on loopback. Both lead to the
// same modelled PLCs. [Simulator.Do] changes the world while it runs, and
// [Simulator.Journal] tells what happened.
//
// Simulators share nothing, so any number can run in one process.
//
// The control API, the web page and the steps of a scripted run belong to the command
// netx-sim, and do not run here. In a test, package simtest is shorter.
package sim
