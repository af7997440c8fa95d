// Package tcptrace reads the TCP connections in a pcap or pcapng file as frames, in the
// order in which they were captured. It copes with what captures from a plant are like:
// begun in mid-connection, filtered, with packets lost, doubled or out of order.
package tcptrace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"time"
)

// Kind is what an [Event] tells.
type Kind uint8

// The kinds of events.
const (
	Frame Kind = iota
	// Gap says that the capture lacks bytes that this side has sent.
	Gap
	// Close is a FIN or an RST.
	Close
)

// Event is something that one side of a connection did.
type Event struct {
	Kind Kind
	*Connection
	// Side indexes Ends and Heard.
	Side int
	// Packet counts from 1, as Wireshark does.
	Packet int
	Time   time.Time
	Data   []byte
}

// Connection is the same for all its events.
type Connection struct {
	Ends [2]netip.AddrPort
	// Heard says whether the capture has any packet from that end.
	Heard [2]bool
	// Protocol is what [Reader.Split] has returned last.
	Protocol Protocol
}

// Protocol takes the events of one connection.
type Protocol interface{ Take(Event) }

// Reader has the knowledge of protocols that a trace needs.
type Reader struct {
	// Split looks at the start of what a side has sent. It returns the size of the frame
	// there, which may be more than it was given; 0 if it needs more bytes to tell; or -1 if
	// no frame starts there. isAligned says that a frame has just ended.
	Split func(c *Connection, data []byte, isAligned bool) (size int, p Protocol)
}

// Summary is about the file as a whole.
type Summary struct {
	Packets int
	// Cut counts the TCP packets of which only the start was captured.
	Cut int
	// Foreign counts the packets of link types that are not known.
	Foreign int
	End     time.Time
	// Damage says why the file could not be read to its end, or is nil.
	Damage error
}

// Read passes every event to the protocol of its connection.
func (r Reader) Read(ctx context.Context, in io.Reader) (summary Summary, err error) {
	f, err := openFile(in)
	if err != nil {
		return summary, err
	}
	streams := newStreams(r)
	defer streams.finish()
	for ctx.Err() == nil {
		p, err := f.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			summary.Damage = fmt.Errorf("the file is cut short or damaged after packet %d: %w", summary.Packets, err)
			break
		}
		summary.Packets++
		summary.End = p.time
		if data, first := firstLayer(p); first == nil {
			summary.Foreign++
		} else if s, found := segmentIn(data, first); found {
			streams.add(s, stamp{summary.Packets, p.time})
			if p.isCut {
				summary.Cut++
			}
		}
	}
	return summary, ctx.Err()
}
