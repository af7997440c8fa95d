package tcptrace

import (
	"cmp"
	"encoding/binary"
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/reassembly"
)

const (
	// window is how many packets later a missing segment may still come. Events wait
	// as long, or an answer would overtake a request that is held up behind a gap.
	window = 4096
	// idlePackets is how many packets of others make a silent connection be forgotten.
	idlePackets = 250_000
	// maxPages of 1900 bytes wait behind gaps.
	maxPages = 32768
	// maxPiece fits one page: the assembler keeps the stamp only with a packet's first.
	maxPiece = 1500
)

// stamp tells the assembler the packet's number as its time, since that never goes back.
type stamp struct {
	packet int
	time   time.Time
}

func ageOf(packet int) time.Time { return time.Unix(int64(packet), 0) }

func (s stamp) GetCaptureInfo() gopacket.CaptureInfo {
	return gopacket.CaptureInfo{Timestamp: ageOf(s.packet), AncillaryData: []any{s}}
}

type streams struct {
	Reader
	assembler *reassembly.Assembler
	open      map[[2]netip.AddrPort]*stream
	current   *stream
	events    []Event
	released  int
}

func newStreams(r Reader) *streams {
	s := &streams{Reader: r, open: map[[2]netip.AddrPort]*stream{}}
	s.assembler = reassembly.NewAssembler(reassembly.NewStreamPool(s))
	s.assembler.MaxBufferedPagesTotal = maxPages
	return s
}

// New implements [reassembly.StreamFactory].
func (s *streams) New(_, _ gopacket.Flow, _ *layers.TCP, _ reassembly.AssemblerContext) reassembly.Stream {
	return s.current
}

func (s *streams) add(seg segment, at stamp) {
	if at.packet >= s.released+2*window {
		s.released = at.packet - window
		s.assembler.FlushWithOptions(reassembly.FlushOptions{T: ageOf(s.released), TC: ageOf(s.released - idlePackets)})
		s.release(s.released)
	}
	c, side := s.streamOf(seg, at)
	if c == nil {
		return
	}
	isFirst := c.Heard == [2]bool{}
	c.Heard[side] = true
	if !seg.RST && (seg.SYN || seg.FIN || len(seg.Payload) > 0) {
		s.assemble(c, side, layers.TCP{BaseLayer: seg.BaseLayer, Seq: seg.Seq, SYN: seg.SYN, FIN: seg.FIN}, at)
	}
	if isFirst && seg.ACK { // says where the other side goes on, so that a gap shows even there
		s.assemble(c, 1-side, layers.TCP{Seq: seg.Ack}, at)
	}
	if seg.FIN || seg.RST {
		c.emit(Close, side, at, nil)
	}
}

func (s *streams) streamOf(seg segment, at stamp) (c *stream, side int) {
	ends := [2]netip.AddrPort{seg.from, seg.to}
	if c = s.open[[2]netip.AddrPort{seg.to, seg.from}]; c != nil {
		side = 1
	} else {
		c = s.open[ends]
	}
	// Panels and PLCs use one port again and again.
	isNew := seg.SYN && !seg.ACK && (c == nil || side != 0 || c.firstSeq != seg.Seq)
	if !isNew && (c != nil || !seg.SYN && len(seg.Payload) == 0 || seg.RST) {
		return c, side
	}
	if c != nil {
		delete(s.open, c.Ends)
	}
	c = &stream{Connection: Connection{Ends: ends}, streams: s, id: uint64(at.packet), firstSeq: seg.Seq}
	s.open[ends] = c
	return c, 0
}

// assemble names the ends by the stream, not by their ports, which may be used again.
func (s *streams) assemble(c *stream, side int, tcp layers.TCP, at stamp) {
	end := func(side int) []byte { return binary.BigEndian.AppendUint64([]byte{byte(side)}, c.id) }
	flow := gopacket.NewFlow(gopacket.EndpointInvalid, end(side), end(1-side))
	s.current = c
	for len(tcp.Payload) > maxPiece {
		piece := tcp
		piece.Payload, piece.FIN = tcp.Payload[:maxPiece], false
		s.assembler.AssembleWithContext(flow, &piece, at)
		tcp.Payload, tcp.Seq, tcp.SYN = tcp.Payload[maxPiece:], tcp.Seq+maxPiece, false
	}
	s.assembler.AssembleWithContext(flow, &tcp, at)
}

// release passes on the events before a packet.
func (s *streams) release(before int) {
	slices.SortStableFunc(s.events, func(a, b Event) int {
		return cmp.Or(cmp.Compare(a.Packet, b.Packet), cmp.Compare(a.Kind/Close, b.Kind/Close))
	})
	due, _ := slices.BinarySearchFunc(s.events, before, func(e Event, packet int) int { return cmp.Compare(e.Packet, packet) })
	for _, e := range s.events[:due] {
		if e.Protocol != nil {
			e.Protocol.Take(e)
		}
	}
	s.events = slices.Delete(s.events, 0, due)
}

func (s *streams) finish() {
	s.assembler.FlushAll()
	s.release(math.MaxInt)
}
