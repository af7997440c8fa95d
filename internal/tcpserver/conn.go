package tcpserver

import (
	"net"
	"sync"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// Conn is one client.
type Conn struct {
	// Number counts the server's clients from 1.
	Number int

	server   *Server
	socket   *net.TCPConn
	idle     clock.Timer
	dropOnce sync.Once
	dropped  chan struct{}
	reason   string
	leaving  bool // guarded by server.mu
}

func newConn(s *Server, socket *net.TCPConn, number int) *Conn {
	c := &Conn{Number: number, server: s, socket: socket, dropped: make(chan struct{})}
	if timeout := s.config.IdleTimeout; timeout > 0 {
		c.idle = s.config.Clock.AfterFunc(timeout, func() { c.Drop("silent for " + timeout.String()) })
	}
	return c
}

func (c *Conn) Read(p []byte) (int, error) {
	n, err := c.socket.Read(p)
	if c.idle != nil && n > 0 {
		c.idle.Reset(c.server.config.IdleTimeout)
	}
	return n, err
}

// Write drops the connection if it fails.
func (c *Conn) Write(p []byte) (int, error) {
	n, err := c.socket.Write(p)
	if err != nil {
		c.Drop("")
	}
	return n, err
}

// Dropped is closed once nothing more can be sent to the client.
// Drop ends the connection. The reason stands in the journal.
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
		_ = c.socket.Close()
		close(c.dropped)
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
	delete(c.server.conns, c)
	c.server.config.Log.Printf(journal.Disconnect, c.Number, "%s", c.reason)
}
