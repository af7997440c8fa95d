// Package host is the other side of a device, in Go: what a driver does.
//
// Over the network, [Dial] returns an [MPI] client for TCP 1099:
//
//	plc, err := host.Dial(ctx, "127.0.0.1:1099")
//	err = plc.Read(ctx, 2, plcmodel.Location{Area: plcmodel.DB, DB: 1}, data)
//
// Through the dual-port memory, [Open] returns a [Card]. Its [Mailbox] moves raw
// packets, its [System] has the services of the operating system, and each
// [Channel] has bus commands, process data, the watchdog and the same MPI client.
//
// Every call that waits ends with its context, and none has a timeout of its own.
// A refusal by the device is a [packet.Status] or an [*MPIError], for errors.Is and
// errors.As. All types are safe for concurrent use, up to Close.
//
// There is no client for ISO-on-TCP or libnodave's tunnel, and no access to a real
// card's PCI memory. Nothing here was run against real hardware.
package host
