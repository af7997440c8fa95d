// Package modbusstack is Hilscher's Open Modbus/TCP firmware as a channel stack, with
// Schneider's MBP_MSTR block beside it. docs/modbus.md describes the packets.
//
// In message mode the host sends requests as a client, and answers those of other
// clients, which reach it as indications. In I/O mode the stack is a server that
// answers from the process images by itself.
//
// A scenario picks it with stack = "modbus". The example reads a node through it.
//
// The sockets are real, so their traffic takes wall time even on a manual clock; all
// timeouts follow the core's clock. The cyclic command table is left out.
package modbusstack
