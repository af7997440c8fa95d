package tcpserver

import (
	"net"
	"sync"
	"sync/atomic"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// Conn is one client. Its reads and writes pass the fault seam, so they can wait
// for the simulator's clock and must be made without the device's lock.
type Conn struct {
	// Number counts the server's clients from 1.
	Number int

	server   *Server
	socket   *socket
	idle     clock.Timer
	dropOnce sync.Once
	dropped  chan struct{}
	finished chan struct{}
	reason   string
	// stillUntil, unless nil, is closed when bytes may move again.
	stillUntil atomic.Pointer[chan struct{}]

	// The server's lock guards these.
	leaving bool
	silence mishap.Pause
}

func newConn(s *Server, socket *net.TCPConn, number int) *Conn {
	c := &Conn{Number: number, server: s, socket: newSocket(socket), dropped: make(chan struct{}), finished: make(chan struct{})}
	if timeout := s.config.IdleTimeout; timeout > 0 {
		c.idle = s.config.Clock.AfterFunc(timeout, func() { c.Drop("silent for " + timeout.String()) })
	}
	return c
}

func (c *Conn) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		if n, err = c.socket.Read(p); !c.awaitMotion() {
			return 0, net.ErrClosed
		}
		if c.idle != nil && n > 0 {
			c.idle.Reset(c.server.config.IdleTimeout)
		}
		if n > 0 && c.server.config.Faults.Armed(fault.TCP) {
			effect := c.server.check("receive")
			n, err = c.received(p[:n], &effect)
		}
	}
	return n, err
}

// AckAtOnce turns delayed acknowledgements off. A client that writes twice in a row
// with Nagle's algorithm on would wait 40 ms for each. Only the reader may call it.
func (c *Conn) AckAtOnce() { c.socket.ackAtOnce() }

// Write drops the connection if it fails.
func (c *Conn) Write(p []byte) (n int, err error) {
	switch {
	case !c.awaitMotion():
		err = net.ErrClosed
	case c.server.config.Faults.Armed(fault.TCP):
		effect := c.server.check("send")
		err = c.send(p, &effect)
	default:
		err = c.write(p)
	}
	if err != nil {
		return 0, err
	}
	return len(p), nil
}

func (c *Conn) write(p []byte) error {
	_, err := c.socket.Write(p)
	if err != nil {
		c.Drop("")
	}
	return err
}

// Dropped is closed once nothing more can be sent to the client.
func (c *Conn) Dropped() <-chan struct{} { return c.dropped }

// Leaving says that the client has stopped sending. Its last answers may still be
// written, but it no longer counts against the limit.
func (c *Conn) Leaving() {
	c.server.mu.Lock()
	defer c.server.mu.Unlock()
	if !c.leaving {
		c.leaving = true
		c.server.counted--
	}
}

// Drop ends the connection. The reason stands in the journal.
func (c *Conn) Drop(reason string) {
	c.dropOnce.Do(func() {
		c.reason = reason
		close(c.dropped) // first, so that whoever is woken by the close knows the cause
		_ = c.socket.Close()
	})
}

func (c *Conn) finish() {
	c.Leaving()
	c.Drop("")
	if c.idle != nil {
		c.idle.Stop()
	}
	c.server.mu.Lock()
	defer c.server.mu.Unlock()
	c.silence.Stop()
	delete(c.server.conns, c)
	c.server.config.Log.Printf(journal.Disconnect, c.Number, "%s", c.reason)
	close(c.finished)
}
