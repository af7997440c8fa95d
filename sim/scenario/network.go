package scenario

import (
	"cmp"
	"encoding/binary"
	"net"
	"net/netip"
	"strings"
)

func (r *resolver) countMACs(text string, fleet group, at path, taken takenNumbers) {
	if text == "" {
		return
	}
	bytes, err := net.ParseMAC(strings.TrimSpace(text))
	if err != nil || len(bytes) != 6 {
		r.Addf(at, `%s is not a MAC address; write six bytes in hex, such as "00:02:A2:20:00:01"`, quote(text))
		return
	}
	first := binary.BigEndian.Uint64(append([]byte{0, 0}, bytes...))
	if bytes[0]&1 != 0 {
		r.Addf(at, "%s is a multicast address; the first byte of a device's MAC is even", formatMAC(first))
	}
	if last := first + uint64(fleet.size()-1); last>>24 != first>>24 {
		r.Addf(at, "%d devices from MAC %s on would count past the last three bytes; start lower", fleet.size(), formatMAC(first))
	}
	for i := range fleet.size() {
		mac := first + uint64(i)
		if other := taken.macs[mac]; other != nil && !r.Failed(at) {
			r.Addf(at, "the MAC %s is taken by another device (%s); change one, or leave mac out", formatMAC(mac), r.Where(other))
		}
		taken.macs[mac] = at
		r.devices(fleet)[i].MAC = formatMAC(mac)
	}
}

func formatMAC(mac uint64) string {
	return strings.ToUpper(net.HardwareAddr(binary.BigEndian.AppendUint64(nil, mac)[2:]).String())
}

func (r *resolver) countIPs(text string, fleet group, at path) {
	members := r.devices(fleet)
	text = strings.TrimSpace(cmp.Or(text, "127.0.0.1"))
	if strings.EqualFold(text, "none") {
		for i := range members {
			members[i].IP = "none"
		}
		return
	}
	first, err := netip.ParseAddr(text)
	if err != nil || !first.Is4() {
		r.Addf(at, `%s is not an IPv4 address; write four numbers such as "127.0.0.1", with no port, mask or leading zeros, or "none"`, quote(text))
		return
	}
	network := first.As4()[0]
	if network == 0 || network >= 224 {
		r.Addf(at, `no device can have the address %s; write "none" for one without an address, and use --listen to choose where netx-sim listens`, first)
		return
	}
	ip := first
	for i := range members {
		if ip.As4()[0] != network {
			r.Addf(at, "%d devices from ip %s on would count past %d.255.255.255; start lower", len(members), first, network)
			return
		}
		members[i].IP, ip = ip.String(), ip.Next()
	}
}
