// Package rcx is the operating system of a simulated netX. A [Kernel] owns a
// dual-port memory and does what Hilscher's Dual-Port Memory Interface Manual
// says a device does: it boots, serves the mailboxes, routes packets, answers the
// system and channel services, exchanges process data and runs the watchdog.
//
// What is special to one fieldbus is a [Stack]. The kernel starts one in each
// communication channel and hands it the packets that it does not know itself.
// The example has the smallest stack, on a kernel that is put together by hand.
//
// Most programs want package sim, which builds kernels from a scenario.
//
// # How it runs
//
// A netX has one processor, and so has the model: the kernel and its stacks all
// run under one lock, the [Core]. Work starts from [Kernel.Poll], from a timer of
// the core, or on a task. A task is a bounded queue with a goroutine that lives
// while the queue has packets; there is one for the system and one for each channel.
//
// The host may write anything to the memory at any time. The kernel copies a
// packet out once before it looks at it, and keeps the truth about its own flags
// and blocks outside the memory.
//
// # What it leaves out
//
// No ARM code runs: a firmware file only picks a stack and a version. There is no
// DMA and there are no application channels. docs/fidelity.md lists what is assumed.
package rcx
