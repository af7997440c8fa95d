// Package scenario describes a simulated world: devices, the PLCs behind them,
// process data, faults and timed events. A TOML file and a Go test fill the same
// [Scenario], and [Scenario.Resolve] checks both in the same way.
//
//	s, err := scenario.Load("plant.toml")
//
//	s := &scenario.Scenario{PLCs: []scenario.PLC{{
//		DB:     map[int]int{1: 256},
//		Values: map[string]any{"DB1.DBW0": 1234},
//	}}}
//
// An error lists all problems, one to a line, each with its place and the likely
// fix. docs/scenarios.md has every key with its default and its limits.
//
// A scenario is only a description: it opens no port and runs nothing, and it
// cannot tell whether an address is free on this machine. The identities of the
// profiles are assumed; they were not read from real hardware.
package scenario
