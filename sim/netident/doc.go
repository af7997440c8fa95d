// Package netident is NetIdent, Hilscher's UDP protocol for finding devices and
// giving them an IP address until their next power cycle (Netlink-MPI manual 1.1).
//
// [Message] is a gopacket layer. Importing this package makes gopacket decode UDP
// port 25383 with it:
//
//	packet := gopacket.NewPacket(frame, layers.LayerTypeEthernet, gopacket.Default)
//	message, ok := packet.Layer(netident.LayerType).(*netident.Message)
//
// [Listen] starts a [Responder], which answers for any number of [Device] values.
// It filters and replies; when a device is silent, and what an address does to it,
// is the device's business. Package sim runs one for its devices, and package host
// has the client.
//
// Hilscher does not publish the layout. It is taken from one client, Daniel Bock's
// NetIdent, and was not compared with a real device. The error codes are our own.
// Replies go to the request's source, and are never broadcast.
package netident
