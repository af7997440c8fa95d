// Package outbox takes answers from code that must not block to a client's socket.
// The client's own goroutine writes what is answered at once; only an answer that
// comes later needs another.
package outbox

import (
	"io"
	"sync"
)

// Conn is what an outbox needs of a connection. A failed write must drop it.
type Conn interface {
	io.Writer
	Dropped() <-chan struct{}
}

// Outbox holds one client's answers and counts its open requests. It stays bounded
// as long as the reader calls Flush before it reads on.
type Outbox struct {
	conn    Conn
	settled chan struct{}
	writers sync.WaitGroup

	mu       sync.Mutex
	out      []byte
	open     int
	flushDue bool // somebody is going to flush
	closed   bool

	writing sync.Mutex
	spare   []byte
}

// New returns an empty outbox.
func New(conn Conn) *Outbox { return &Outbox{conn: conn, settled: make(chan struct{}, 1)} }

// Expect counts a request. The caller must call Flush once it has submitted it.
func (o *Outbox) Expect() {
	o.mu.Lock()
	o.open++
	o.flushDue = true
	o.mu.Unlock()
}

// Settle ends a request, with or without an answer.
func (o *Outbox) Settle() {
	o.mu.Lock()
	o.open--
	o.mu.Unlock()
	select {
	case o.settled <- struct{}{}:
	default:
	}
}

// Add queues a copy of a frame.
func (o *Outbox) Add(frame []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.closed {
		return
	}
	if o.out = append(o.out, frame...); !o.flushDue {
		o.flushDue = true
		o.writers.Go(o.Flush)
	}
}

// Flush writes whole frames in one call: clients take one receive for one answer.
func (o *Outbox) Flush() {
	o.writing.Lock()
	defer o.writing.Unlock()
	o.mu.Lock()
	o.out, o.spare, o.flushDue = o.spare[:0], o.out, false
	o.mu.Unlock()
	if len(o.spare) > 0 {
		_, _ = o.conn.Write(o.spare)
	}
}

// Await waits until at most this many requests are open. It returns false if the
// connection was dropped first.
func (o *Outbox) Await(atMost int) bool {
	for {
		o.mu.Lock()
		enough := o.open <= atMost
		o.mu.Unlock()
		if enough {
			return true
		}
		o.Flush()
		select {
		case <-o.settled:
		case <-o.conn.Dropped():
			return false
		}
	}
}

// Close writes what is queued, and takes no more.
func (o *Outbox) Close() {
	o.mu.Lock()
	o.closed = true
	o.mu.Unlock()
	o.Flush()
	o.writers.Wait()
}
