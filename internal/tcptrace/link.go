package tcptrace

import (
	"net/netip"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

const (
	// linkCooked2 is what `tcpdump -i any` writes. gopacket keeps the low byte of its number, 276.
	linkCooked2       = layers.LinkType(276 & 0xFF)
	cooked2HeaderSize = 20
)

type segment struct {
	from, to netip.AddrPort
	*layers.TCP
}

// firstLayer returns the bytes to decode and how, or nil for a link type that is not known.
func firstLayer(p packet) ([]byte, gopacket.Decoder) {
	switch p.link {
	case layers.LinkTypeEthernet, layers.LinkTypeLinuxSLL, layers.LinkTypeNull, layers.LinkTypeLoop, layers.LinkTypeRaw:
		return p.data, p.link
	case layers.LinkTypeIPv4, layers.LinkTypeIPv6:
		return p.data, layers.LinkTypeRaw
	case linkCooked2:
		if len(p.data) < cooked2HeaderSize {
			return nil, gopacket.DecodePayload
		}
		return p.data[cooked2HeaderSize:], layers.EthernetType(p.data[0])<<8 | layers.EthernetType(p.data[1])
	}
	return nil, nil
}

// segmentIn takes the innermost IP header, so that mirrored traffic may come through a tunnel.
func segmentIn(data []byte, first gopacket.Decoder) (s segment, found bool) {
	var from, to netip.Addr
	for _, layer := range gopacket.NewPacket(data, first, gopacket.NoCopy).Layers() {
		switch layer := layer.(type) {
		case gopacket.NetworkLayer:
			from, _ = netip.AddrFromSlice(layer.NetworkFlow().Src().Raw())
			to, _ = netip.AddrFromSlice(layer.NetworkFlow().Dst().Raw())
		case *layers.TCP:
			s = segment{netip.AddrPortFrom(from, uint16(layer.SrcPort)), netip.AddrPortFrom(to, uint16(layer.DstPort)), layer}
			return s, from.IsValid() && len(layer.Contents) > 0
		}
	}
	return s, false
}
