package transport

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim/packet"
)

// ParsePacket decodes an rcX packet. Bytes past its ulLen are ignored, since
// clients send whole buffers.
func ParsePacket(data []byte) (packet.Packet, error) {
	if len(data) < packet.HeaderSize {
		return packet.Packet{}, fmt.Errorf("a packet has at least %d bytes, not %d", packet.HeaderSize, len(data))
	}
	p := packet.Packet{Header: packet.ParseHeader(data), Data: data[packet.HeaderSize:]}
	if p.Len > uint32(len(p.Data)) {
		return p, fmt.Errorf("ulLen is %d, but %d bytes of data follow", p.Len, len(p.Data))
	}
	p.Data = p.Data[:p.Len]
	return p, nil
}
