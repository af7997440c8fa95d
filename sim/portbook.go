package sim

import "net/netip"

// portBook hands out the ports of one world, and gives those of the world before to
// whoever comes in the same place.
type portBook struct{ given, inherited map[claim][]uint16 }

type claim struct {
	host netip.Addr
	face string
}

func (b portBook) successor() portBook {
	return portBook{given: map[claim][]uint16{}, inherited: b.given}
}

// next returns the fixed port to the first on a host, and 0 to the others.
func (b portBook) next(c claim, fixed int) netip.AddrPort {
	switch place := len(b.given[c]); {
	case place < len(b.inherited[c]):
		return netip.AddrPortFrom(c.host, b.inherited[c][place])
	case place > 0:
		fixed = 0
	}
	return netip.AddrPortFrom(c.host, uint16(fixed))
}

func (b portBook) note(c claim, port uint16) { b.given[c] = append(b.given[c], port) }

// hostFor says where a device with this address listens. Neither a scenario nor
// a packet can lead it off loopback.
func (o *Options) hostFor(ip netip.Addr) netip.Addr {
	switch {
	case o.Listen.IsValid():
		return o.Listen
	case ip.IsLoopback():
		return ip
	}
	return netip.AddrFrom4([4]byte{127, 0, 0, 1})
}
