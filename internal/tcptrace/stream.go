package tcptrace

import (
	"bytes"
	"slices"
	"sort"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/reassembly"
)

// stream cuts both directions of a connection into frames. It is a [reassembly.Stream].
type stream struct {
	Connection
	streams   *streams
	id        uint64
	firstSeq  uint32
	unframed  [2][]byte
	isAligned [2]bool
}

func (c *stream) emit(kind Kind, side int, at stamp, data []byte) {
	c.streams.events = append(c.streams.events, Event{kind, &c.Connection, side, at.packet, at.time, data})
}

// Accept starts a direction wherever the capture does.
func (*stream) Accept(_ *layers.TCP, _ gopacket.CaptureInfo, _ reassembly.TCPFlowDirection, _ reassembly.Sequence, start *bool, _ reassembly.AssemblerContext) bool {
	*start = true
	return true
}

func (c *stream) ReassembledSG(sg reassembly.ScatterGather, context reassembly.AssemblerContext) {
	direction, _, _, skipped := sg.Info()
	side := 0
	if direction == reassembly.TCPDirServerToClient {
		side = 1
	}
	if skipped > 0 {
		c.unframed[side], c.isAligned[side] = nil, false
		c.emit(Gap, side, context.(stamp), nil)
	}
	length, _ := sg.Lengths()
	data := slices.Concat(c.unframed[side], sg.Fetch(length))
	for len(data) > 0 {
		size, protocol := c.streams.Split(&c.Connection, data, c.isAligned[side])
		if size == 0 || size > len(data) {
			break
		}
		if c.isAligned[side] = size > 0; size > 0 {
			last := sg.CaptureInfo(max(length-len(data)+size-1, 0)).AncillaryData[0].(stamp)
			c.Protocol = protocol
			c.emit(Frame, side, last, bytes.Clone(data[:size]))
			data = data[size:]
		} else if c.Protocol != nil {
			data = data[1:]
		} else {
			// Searching all the bytes of other people's traffic would be slow, and find frames by chance.
			data = data[restOfPacket(sg, length-len(data), length):]
		}
	}
	c.unframed[side] = bytes.Clone(data)
}

// restOfPacket counts the bytes from an offset to the start of the next packet. A
// negative offset lies in an earlier delivery.
func restOfPacket(sg reassembly.ScatterGather, offset, length int) int {
	if offset < 0 {
		return -offset
	}
	packet := sg.CaptureInfo(offset).Timestamp
	return sort.Search(length-offset, func(n int) bool { return !sg.CaptureInfo(offset + n).Timestamp.Equal(packet) })
}

func (c *stream) ReassemblyComplete(reassembly.AssemblerContext) bool {
	if c.streams.open[c.Ends] == c {
		delete(c.streams.open, c.Ends)
	}
	return true
}
