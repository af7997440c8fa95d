package omb

import (
	"encoding/binary"

	"github.com/netx-sim/netx-sim/internal/body"
)

// The bits of Scan.Pins. The first two are the block's inputs.
const (
	Enable  = 1 << 0
	Abort   = 1 << 1
	Active  = 1 << 8
	Error   = 1 << 9
	Success = 1 << 10
)

// The limits of a [Scan].
const (
	Instances = 64
	// MaxScanWords is for CONTROL and DATABUF together.
	MaxScanWords = 512
)

// Scan is the data of packet.MSTRScan and of its answer.
type Scan struct {
	Instance, Pins uint16
	Control, Data  []uint16
}

type scanHead struct{ Instance, Pins, ControlWords, DataWords uint16 }

// ParseScan is not ok if data has another size than it says, or too many words.
func ParseScan(data []byte) (s Scan, ok bool) {
	head, rest, ok := body.Decode[scanHead](data)
	count := int(head.ControlWords) + int(head.DataWords)
	if !ok || count > MaxScanWords || len(rest) != 2*count {
		return s, false
	}
	words := make([]uint16, count)
	for i := range words {
		words[i] = binary.LittleEndian.Uint16(rest[2*i:])
	}
	return Scan{head.Instance, head.Pins, words[:head.ControlWords], words[head.ControlWords:]}, true
}

// Encode returns the scan as a packet's data.
func (s Scan) Encode() []byte {
	return body.Encode(scanHead{s.Instance, s.Pins, uint16(len(s.Control)), uint16(len(s.Data))}, s.Control, s.Data)
}

// SetPin sets a bit of Pins if on.
func (s *Scan) SetPin(pin uint16, on bool) {
	if on {
		s.Pins |= pin
	}
}
