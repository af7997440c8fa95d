package tcpserver

import (
	"net"
	"net/netip"
)

// Peer returns the client's address.
func (c *Conn) Peer() netip.AddrPort {
	addr, _ := c.socket.RemoteAddr().(*net.TCPAddr)
	peer := addr.AddrPort()
	return netip.AddrPortFrom(peer.Addr().Unmap(), peer.Port())
}

// End drops the connection, unless that has happened, and returns why it ended. It is
// for a face that keeps the journal itself.
func (c *Conn) End() (reason string) {
	c.Drop("")
	return c.reason
}
