// Package fault makes a device fail on purpose.
//
//	name, err := simulator.AddFault(fault.Rule{
//		Match: fault.Match{Op: "read"}, After: 2, Count: 1, Error: "CON_TO",
//	})
//
// A [Rule] says where a fault strikes, when, and what it does. Each device has one
// [Injector] that holds its rules. The device describes every request to it as an
// [Operation] and gets back the [Effect] to apply, so all faults enter at one
// seam and each firing lands in the journal.
//
// Chance is repeatable. Every rule of every device draws from a stream of its
// own, keyed by the seed and the two names, so adding a rule or a device never
// shifts the draws of another.
//
// The package only decides; the part that asked carries the effect out. Power, cables
// and a PLC's mode are changed by a scenario's actions. docs/faults.md has every seam
// with its keys and effects.
package fault
