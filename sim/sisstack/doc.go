// Package sisstack is a SIS master as a channel stack, so that a host reaches modelled
// drives through a mailbox.
//
// A command telegram travels whole, as the data of [packet.SISTelegram], and the answer
// brings the reaction. The stack puts one telegram at a time on its line, in the order of
// arrival. It checks the reaction, gives up after a timeout, and sends a command again
// while the drive says that it is busy. Follow-up telegrams are the host's to send;
// package host has a client that does, and the example uses it.
//
// Hilscher sells no such firmware, so the packet is ours. There is no process data.
package sisstack
