//go:build !linux

package netident

import (
	"net"
	"net/netip"
)

func listen(network string, addr netip.AddrPort, _ bool) (*net.UDPConn, error) {
	return net.ListenUDP(network, net.UDPAddrFromAddrPort(addr))
}

// broadcastEars leaves it to the system which broadcasts a socket on one address gets.
func broadcastEars(netip.AddrPort) ([]ear, error) { return nil, nil }

// routeBack leaves the way of the replies to the routing table.
func (e ear) routeBack([]byte, netip.Addr) (route []byte, ours bool) { return nil, e.only == 0 }
