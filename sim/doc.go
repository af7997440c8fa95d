// Package sim builds simulated netX devices from a scenario and owns their life.
//
// [Start] returns when every device answers. Each has a dual-port memory, in a
// shared file or in this process, and a Netlink port on loopback. Both lead to the
// same modelled PLCs. [Simulator.Do] changes the world while it runs, and
// [Simulator.Journal] tells what happened.
//
// Simulators share nothing, so any number can run in one process.
package sim
