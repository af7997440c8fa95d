// Package pty is a pseudo-terminal that a program opens as if it were a serial port.
// Only Linux has one here; elsewhere [Open] fails with [errors.ErrUnsupported].
package pty

import (
	"errors"
	"os"
	"sync"
	"time"
)

// Terminal is the simulator's end. Programs may open and close the other end at will.
type Terminal struct {
	near *os.File
	// far stays open, or reading would fail whenever no program has the terminal.
	far *os.File
}

// Path returns the device that programs open.
func (t *Terminal) Path() string { return t.far.Name() }

// Close removes the terminal.
func (t *Terminal) Close() error { return errors.Join(t.near.Close(), t.far.Close()) }

// Conn is one use of a terminal, which ends without closing it.
type Conn struct {
	terminal *Terminal
	dropOnce sync.Once
	dropped  chan struct{}
}

// Connect begins a use. The one before must have been dropped, and its reader have returned.
func (t *Terminal) Connect() *Conn {
	_ = t.near.SetReadDeadline(time.Time{}) // Open has tried that it works
	return &Conn{terminal: t, dropped: make(chan struct{})}
}

// Read waits for bytes from the program.
func (c *Conn) Read(p []byte) (int, error) { return c.terminal.near.Read(p) }

// Write never waits. If nobody reads the other end and its buffer is full, what lies
// there is lost, as on a cable.
func (c *Conn) Write(p []byte) (int, error) {
	if err := c.terminal.write(p); err != nil {
		c.Drop()
		return 0, err
	}
	return len(p), nil
}

// Drop lets Read fail from now on.
func (c *Conn) Drop() {
	c.dropOnce.Do(func() {
		close(c.dropped)
		_ = c.terminal.near.SetReadDeadline(time.Unix(1, 0))
	})
}

// Dropped is closed by Drop.
func (c *Conn) Dropped() <-chan struct{} { return c.dropped }
