//go:build !linux

package tcpserver

import (
	"io"
	"net/netip"
)

// reserve does nothing: elsewhere, a bound socket would shut out our own listener.
func reserve(netip.AddrPort) io.Closer { return nil }
