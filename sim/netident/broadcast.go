package netident

import (
	"encoding/binary"
	"net"
	"net/netip"
)

var (
	limitedBroadcast  = netip.AddrFrom4([4]byte{255, 255, 255, 255})
	loopbackBroadcast = netip.AddrFrom4([4]byte{127, 255, 255, 255})
)

// IsBroadcast reports whether ip is 255.255.255.255 or the broadcast address of a
// network that this machine is on.
func IsBroadcast(ip netip.Addr) bool {
	ip = ip.Unmap()
	if ip == limitedBroadcast || ip == loopbackBroadcast {
		return true
	}
	if !ip.Is4() || ip.IsLoopback() {
		return false
	}
	addrs, _ := net.InterfaceAddrs() // without the list, no network is known
	for _, addr := range addrs {
		if _, broadcast := networkOf(addr); broadcast == ip {
			return true
		}
	}
	return false
}

// networkOf returns an interface's IPv4 address and, if it has one, the broadcast
// address of its network.
func networkOf(addr net.Addr) (own, broadcast netip.Addr) {
	const longestWithBroadcast = 30 // RFC 3021
	prefix, err := netip.ParsePrefix(addr.String())
	if err != nil || !prefix.Addr().Is4() || prefix.Bits() > longestWithBroadcast {
		return prefix.Addr(), netip.Addr{}
	}
	bytes := prefix.Addr().As4()
	binary.BigEndian.PutUint32(bytes[:], binary.BigEndian.Uint32(bytes[:])|^uint32(0)>>prefix.Bits())
	return prefix.Addr(), netip.AddrFrom4(bytes)
}
