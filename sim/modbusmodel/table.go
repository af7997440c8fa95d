package modbusmodel

import (
	"math/bits"
	"net/netip"
	"slices"
)

// Table is the Ethernet configuration extension table (CTE): the frame type, the IP
// address in four words, the netmask in two and the gateway in four.
type Table [11]uint16

const (
	frameWord, ipWord, maskWord, gatewayWord = 0, 1, 5, 7

	frame8023, frameEthernet = 1, 2
)

// NewTable returns a table for Ethernet frames. What is no IPv4 address becomes 0.0.0.0.
func NewTable(ip, netmask, gateway netip.Addr) Table {
	t, mask := Table{frameWord: frameEthernet}, bytesOf(netmask)
	for i := range 4 {
		t[ipWord+i], t[gatewayWord+i] = bytesOf(ip)[i], bytesOf(gateway)[i]
	}
	t[maskWord], t[maskWord+1] = mask[0]<<8|mask[1], mask[2]<<8|mask[3]
	return t
}

func bytesOf(ip netip.Addr) (words [4]uint16) {
	if ip.Is4() {
		for i, b := range ip.As4() {
			words[i] = uint16(b)
		}
	}
	return words
}

// IsValid reports whether the frame type is known, each byte is one, and the netmask has no holes.
func (t Table) IsValid() bool {
	mask := uint32(t[maskWord])<<16 | uint32(t[maskWord+1])
	return (t[frameWord] == frame8023 || t[frameWord] == frameEthernet) &&
		max(slices.Max(t[ipWord:maskWord]), slices.Max(t[gatewayWord:])) <= 0xFF &&
		bits.OnesCount32(mask) == bits.LeadingZeros32(^mask)
}
