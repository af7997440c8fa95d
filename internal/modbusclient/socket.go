package modbusclient

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"slices"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// socket is one connection. One goroutine dials and reads, another writes.
type socket struct {
	pool     *Pool
	ip       netip.Addr
	stopDial context.CancelFunc
	outgoing chan []byte

	// The core guards these.
	conn        net.Conn // nil until it is connected
	number      int
	closed      bool
	linger      *rcx.Timer
	transaction uint16
	request     modbus.Frame
	done        Done // nil while no request is under way
}

func (p *Pool) open(ip netip.Addr) *socket {
	ctx, cancel := context.WithCancel(context.Background())
	s, dial := &socket{pool: p, ip: ip, stopDial: cancel, outgoing: make(chan []byte, 1)}, p.Route(ip)
	s.linger = p.Core.NewTimer(func() { s.close(nil) })
	p.Goroutines.Go(func() {
		if conn, err := dial(ctx); s.connected(conn, err) {
			s.read(conn)
		}
	})
	return s
}

func (s *socket) isIdle() bool { return s.done == nil }

func (s *socket) send(unit uint8, pdu []byte, done Done) (cancel func()) {
	s.linger.Stop()
	s.transaction++
	own := s.transaction
	if s.request, s.done = modbus.AppendFrame(nil, own, unit, pdu), done; s.conn != nil {
		s.transmit()
	}
	return func() {
		if s.transaction == own && !s.isIdle() {
			s.done = nil
			s.close(nil) // or the answer might still come
		}
	}
}

func (s *socket) transmit() {
	select {
	case s.outgoing <- s.request:
		s.pool.Log.Frame(journal.Request, s.number, s.request)
	default:
		s.close(mstr.ConnectionAborted) // the partner answers without reading
	}
}

func (s *socket) connected(conn net.Conn, err error) bool {
	p := s.pool
	p.Core.Lock()
	defer p.Core.Unlock()
	switch {
	case s.closed && err == nil:
		_ = conn.Close()
	case s.closed:
	case err != nil:
		p.Log.Printf(journal.Note, 0, "cannot connect to %s: %v", s.ip, err)
		s.close(mstr.Refused)
	default:
		s.conn, s.number = conn, p.Log.Connect(p.Name+" to "+s.ip.String())
		p.Goroutines.Go(func() {
			for frame := range s.outgoing {
				_, _ = conn.Write(frame) // the reader learns of a failure too
			}
		})
		s.transmit()
	}
	return !s.closed
}

func (s *socket) read(conn net.Conn) {
	for reader, open := modbus.NewReader(conn), true; open; {
		frame, err := reader.Read()
		s.pool.Core.Lock()
		switch {
		case s.closed:
		case err == nil:
			s.receive(frame)
		case errors.Is(err, modbus.ErrLength):
			s.close(err)
		case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
			s.close(mstr.Closed)
		default:
			s.close(mstr.ConnectionReset)
		}
		open = !s.closed
		s.pool.Core.Unlock()
	}
}

func (s *socket) receive(frame modbus.Frame) {
	s.pool.Log.Frame(journal.Answer, s.number, frame)
	switch done := s.done; {
	case done == nil || s.transaction > 1 && frame.Transaction() == s.transaction-1:
		s.pool.Log.Printf(journal.Note, s.number, "the answer is ignored: no request waits for it")
	case !frame.IsModbus() || frame.Transaction() != s.transaction:
		s.close(modbus.ErrHeader)
	default:
		if s.done = nil; s.pool.KeepOpen > 0 {
			s.linger.Start(s.pool.KeepOpen)
		}
		done(frame.PDU(), nil)
	}
}

// close gives err to a request that is under way.
func (s *socket) close(err error) {
	if s.closed {
		return
	}
	p, done := s.pool, s.done
	s.closed, s.done = true, nil
	s.stopDial()
	s.linger.Stop()
	close(s.outgoing)
	p.sockets = slices.DeleteFunc(p.sockets, func(other *socket) bool { return other == s })
	if s.conn != nil {
		_ = s.conn.Close()
		p.Log.Printf(journal.Disconnect, s.number, "%s", reason(err))
	}
	if done != nil {
		done(nil, err)
	}
}

// reason is empty where the client has closed, as on the other faces.
func reason(err error) string {
	if err == nil || errors.Is(err, mstr.ConnectionAborted) {
		return ""
	}
	return err.Error()
}
