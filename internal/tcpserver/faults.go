package tcpserver

import (
	"net"
	"slices"

	"github.com/netx-sim/netx-sim/sim/fault"
)

func (s *Server) check(op string) fault.Effect {
	return s.config.Faults.Check(fault.Operation{On: fault.TCP, Face: s.config.Face, Op: op})
}

// refuse closes the port for as long as the effect says.
func (s *Server) refuse(effect *fault.Effect) {
	if effect.For == 0 {
		return
	}
	s.refusing.Last(&s.mu, effect, func() { s.followOrNote() })
	s.followOrNote()
}

// suffer carries out what is the same in both directions, and reports whether the
// connection is still there.
func (c *Conn) suffer(effect *fault.Effect) bool {
	if !effect.Sleep(effect.Delay, c.dropped) {
		return false
	}
	switch effect.Kind {
	case fault.Reset:
		_ = c.socket.SetLinger(0)
		c.Drop("reset by a fault")
		return false
	case fault.Silence:
		c.server.mu.Lock()
		c.silence.Last(&c.server.mu, effect, c.followStillness)
		c.followStillness()
		c.server.mu.Unlock()
	}
	return c.awaitMotion()
}

// accepted reports whether a new client is to be served.
func (c *Conn) accepted(effect *fault.Effect) bool {
	if !c.suffer(effect) {
		return false
	}
	if effect.Kind == fault.Close {
		c.closeInOrder()
		return false
	}
	if effect.Drop {
		for lost := make([]byte, 512); ; {
			if _, err := c.socket.Read(lost); err != nil {
				return false
			}
		}
	}
	return true
}

// received returns how many of the bytes reach the face.
func (c *Conn) received(p []byte, effect *fault.Effect) (int, error) {
	switch {
	case !c.suffer(effect), effect.Kind == fault.Throttle && !effect.Sleep(effect.Pace(len(p)), c.dropped):
		return 0, net.ErrClosed
	case effect.Kind == fault.Close:
		c.closeInOrder()
		return effect.Cut(len(p)), net.ErrClosed
	case effect.Drop:
		return 0, nil
	case effect.Kind == fault.Corrupt:
		effect.Flip(p, 0)
	}
	return len(p), nil
}

func (c *Conn) send(p []byte, effect *fault.Effect) error {
	switch {
	case !c.suffer(effect):
		return net.ErrClosed
	case effect.Kind == fault.Close:
		_ = c.write(p[:effect.Cut(len(p))]) // the connection ends either way
		c.closeInOrder()
		return net.ErrClosed
	case effect.Drop:
		return nil
	case effect.Kind == fault.Corrupt:
		p = slices.Clone(p)
		effect.Flip(p, 0)
	case effect.Kind == fault.Slice, effect.Kind == fault.Throttle:
		return c.trickle(p, effect)
	}
	return c.write(p)
}

// throttleSteps is how many pieces a throttled second has.
const throttleSteps = 50

func (c *Conn) trickle(p []byte, effect *fault.Effect) error {
	size := effect.Bytes
	if effect.Kind == fault.Throttle {
		size = max(effect.Rate/throttleSteps, 1)
	}
	for from := 0; from < len(p); from += size {
		piece, wait := p[from:min(from+size, len(p))], effect.Gap
		if effect.Kind == fault.Throttle {
			wait = effect.Pace(len(piece))
		} else if from == 0 {
			wait = 0
		}
		if !effect.Sleep(wait, c.dropped) || !c.awaitMotion() {
			return net.ErrClosed
		}
		if err := c.write(piece); err != nil {
			return err
		}
	}
	return nil
}

// closeInOrder sends FIN first, since a close with unread bytes would send only RST.
func (c *Conn) closeInOrder() {
	_ = c.socket.CloseWrite()
	c.Drop("closed by a fault")
}

// followStillness is called with the server's lock.
func (c *Conn) followStillness() {
	still := c.silence.Running() || c.server.unplugged
	switch over := c.stillUntil.Load(); {
	case still && over == nil:
		c.stillUntil.Store(new(make(chan struct{})))
	case !still && over != nil:
		c.stillUntil.Store(nil)
		close(*over)
	}
}

// awaitMotion waits while nothing may move, and reports whether the connection is still there.
func (c *Conn) awaitMotion() bool {
	for over := c.stillUntil.Load(); over != nil; over = c.stillUntil.Load() {
		select {
		case <-*over:
		case <-c.dropped:
			return false
		}
	}
	return true
}
