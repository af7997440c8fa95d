package netxface

import (
	"io"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
)

const (
	// patience is how long a client may leave a write of ours blocked, and how long
	// the card's owner may be silent. The latter is the time of Hilscher's server.
	patience = 5 * time.Second
	// frameTime is the pause after which half a frame is thrown away.
	frameTime  = time.Second
	readBuffer = 2048
)

// connection is a [tcpserver.Conn].
type connection interface {
	io.ReadWriter
	Drop(reason string)
	Dropped() <-chan struct{}
}

// link moves whole frames, and puts each in the journal.
type link struct {
	conn   connection
	number int
	clock  clock.Clock
	log    *journal.Source

	writing sync.Mutex
	out     []byte
	blocked clock.Timer
}

// dropTimer returns a stopped timer that ends the connection.
func (l *link) dropTimer(reason string) clock.Timer {
	timer := l.clock.AfterFunc(patience, func() { l.conn.Drop(reason + " for " + patience.String()) })
	timer.Stop()
	return timer
}

// arrival is a frame, with the number of bytes before it that belonged to none.
type arrival struct {
	transport.Frame
	skipped int
}

// read hands on frames until the stream ends.
func (l *link) read(arrivals chan<- arrival) {
	var parser transport.Parser
	buffer := make([]byte, readBuffer)
	for {
		since := l.clock.Now()
		n, err := l.conn.Read(buffer)
		if pending := parser.Pending(); pending > 0 && l.clock.Now().Sub(since) >= frameTime {
			l.note("%d bytes are thrown away: they made no frame, and nothing followed for %s", pending, frameTime)
			parser.Discard()
		}
		parser.Feed(buffer[:n])
		for frame, skipped, ok := parser.Next(); ok; frame, skipped, ok = parser.Next() {
			arrivals <- arrival{frame, skipped}
		}
		if err != nil {
			if pending := parser.Pending(); pending > 0 {
				l.note("the connection ended with %d bytes that made no frame", pending)
			}
			return
		}
	}
}

// send writes a frame. Nothing queues up behind it: a client that does not read
// holds up only its own session.
func (l *link) send(kind journal.Kind, frame transport.Frame) {
	l.writing.Lock()
	defer l.writing.Unlock()
	if l.isDropped() {
		return
	}
	l.out = frame.Append(l.out[:0])
	l.log.Frame(kind, l.number, l.out)
	l.blocked.Reset(patience)
	_, _ = l.conn.Write(l.out) // a failure drops the connection, which ends the session
	l.blocked.Stop()
}

func (l *link) isDropped() bool {
	select {
	case <-l.conn.Dropped():
		return true
	default:
		return false
	}
}

func (l *link) reply(request transport.Header, payload []byte) {
	l.send(journal.Answer, request.With(payload))
}

func (l *link) note(format string, args ...any) {
	l.log.Printf(journal.Note, l.number, format, args...)
}
