// Package fault makes a device fail on purpose.
//
// A [Rule] says where a fault strikes, when, and what it does. Each device has one
// [Injector] that holds its rules. The device describes every request to it as an
// [Operation] and gets back the [Effect] to apply, so all faults enter at one
// seam and each firing lands in the journal.
//
// Chance is repeatable. Every rule of every device draws from a stream of its
// own, keyed by the seed and the two names, so adding a rule or a device never
// shifts the draws of another.
package fault
