// Package tcpserver is what the TCP faces of a device share: a port that goes down
// and comes up with the device, a limit on clients, an idle timeout, and the faults of the seam "tcp".
package tcpserver

import (
	"context"
	"errors"
	"io"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// acceptRetry is the pause after a failed accept, such as for lack of file descriptors.
const acceptRetry = 20 * time.Millisecond

// lingering times MaxConnections bounds all connections, with those whose client has
// stopped sending and still waits for answers.
const lingering = 4

// Config describes one face.
type Config struct {
	// Serve talks to one client, and returns when it is done with it.
	Serve          func(*Conn)
	MaxConnections int
	// FixedLimit, if set, takes the notes of refusal: no key moves this server's limit.
	FixedLimit *journal.Source
	// IdleTimeout, unless 0, closes a connection that has been silent for this long.
	IdleTimeout time.Duration
	Clock       clock.Clock
	Log         *journal.Source
	// Faults may be nil. Face is the name by which its rules know this server.
	Faults *fault.Injector
	Face   string
}

// Server is one listening port. No method but Close, Retire and Drain waits for
// Serve, so they may be called while holding a lock that Serve takes.
type Server struct {
	config     Config
	goroutines sync.WaitGroup

	mu          sync.Mutex
	addr        netip.AddrPort
	listener    *net.TCPListener // nil while clients are refused
	reservation io.Closer
	up          bool
	unplugged   bool
	retired     bool
	refusing    mishap.Pause
	conns       map[*Conn]struct{}
	counted     int // of conns, those that count against the limit
	lastNumber  int
}

// Listen starts a server. With port 0 it takes a free one.
func Listen(addr netip.AddrPort, config Config) (*Server, error) {
	s := &Server{config: config, conns: map[*Conn]struct{}{}, addr: addr, up: true}
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.follow(); err != nil {
		return nil, err
	}
	return s, nil
}

// follow opens or closes the port, as the state demands.
func (s *Server) follow() error {
	switch open := s.up && !s.retired && !s.unplugged && !s.refusing.Running(); {
	case open && s.listener == nil:
		return s.listen()
	case !open && s.listener != nil:
		_ = s.listener.Close()
		s.listener, s.reservation = nil, reserve(s.addr)
	}
	return nil
}

func (s *Server) followOrNote() {
	if err := s.follow(); err != nil {
		s.config.Log.Printf(journal.Note, 0, "cannot listen again: %v", err)
	}
}

func (s *Server) listen() error {
	network := "tcp"
	if s.addr.Addr().Is4() {
		network = "tcp4" // or 0.0.0.0 would take IPv6 too
	}
	listener, err := net.ListenTCP(network, net.TCPAddrFromAddrPort(s.addr))
	if err != nil {
		return err
	}
	s.release()
	s.listener = listener
	s.addr = netip.AddrPortFrom(s.addr.Addr(), listener.Addr().(*net.TCPAddr).AddrPort().Port())
	s.goroutines.Go(func() { s.accept(listener) })
	return nil
}

// Addr returns where the server listens, or last listened.
func (s *Server) Addr() netip.AddrPort {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.addr
}

// Clients returns how many are connected.
func (s *Server) Clients() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.counted
}

// Up listens on the same port of host. Moving to another host drops all clients.
func (s *Server) Up(host netip.Addr) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.addr.Addr() != host {
		s.down()
		s.addr = netip.AddrPortFrom(host, s.addr.Port())
	}
	s.up = true
	return s.follow()
}

// Down drops all clients and refuses new ones.
func (s *Server) Down() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.down()
}

func (s *Server) down() {
	s.up = false
	_ = s.follow() // closing cannot fail
	for conn := range s.conns {
		conn.Drop("the device left the network")
	}
}

// SetPlugged pulls or plugs the cable. While it is out, clients stay connected but
// nothing moves, and new ones are refused.
func (s *Server) SetPlugged(plugged bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unplugged = !plugged
	for conn := range s.conns {
		conn.followStillness()
	}
	s.followOrNote()
}

func (s *Server) release() {
	if s.reservation != nil {
		_ = s.reservation.Close()
		s.reservation = nil
	}
}

// Drain waits until the clients that are connected now have been served to their
// end. It passes over those on whose connection nothing can move.
func (s *Server) Drain(ctx context.Context) {
	s.mu.Lock()
	conns := slices.Collect(maps.Keys(s.conns))
	s.mu.Unlock()
	for _, conn := range conns {
		if conn.stillUntil.Load() != nil {
			continue
		}
		select {
		case <-conn.finished:
		case <-ctx.Done():
		}
	}
}

// Retire ends the server and waits for every Serve to return, but keeps its port
// from others, for a new server on the same address. Close must still follow.
func (s *Server) Retire() {
	s.mu.Lock()
	s.retired = true
	s.refusing.Stop()
	s.down()
	s.mu.Unlock()
	s.goroutines.Wait()
}

// Close retires the server and frees its port.
func (s *Server) Close() {
	s.Retire()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.release()
}

func (s *Server) accept(listener *net.TCPListener) {
	failing := false
	for {
		socket, err := listener.AcceptTCP()
		switch {
		case err == nil:
			s.admit(listener, socket)
		case errors.Is(err, net.ErrClosed):
			return
		default:
			if !failing {
				s.config.Log.Printf(journal.Note, 0, "cannot accept a client: %v", err)
			}
			time.Sleep(acceptRetry)
		}
		failing = err != nil
	}
}

func (s *Server) admit(listener *net.TCPListener, socket *net.TCPConn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.listener != listener {
		turnAway(socket)
		return
	}
	if s.counted >= s.config.MaxConnections || len(s.conns) >= lingering*s.config.MaxConnections {
		s.noteRefusal()
		turnAway(socket)
		return
	}
	effect := s.check("accept")
	if effect.Kind == fault.Refuse {
		s.refuse(&effect)
		turnAway(socket)
		return
	}
	s.lastNumber++
	s.counted++
	conn := newConn(s, socket, s.lastNumber)
	s.conns[conn] = struct{}{}
	s.config.Log.Frame(journal.Connect, conn.Number, nil)
	s.goroutines.Go(func() {
		if conn.accepted(&effect) {
			s.config.Serve(conn)
		}
		conn.finish()
	})
}

func (s *Server) noteRefusal() {
	if log := s.config.FixedLimit; log != nil {
		log.Printf(journal.Note, 0, "a client is refused: the limit is %d at once", s.config.MaxConnections)
	} else {
		s.config.Log.Printf(journal.Note, 0, "a client is refused: max_connections is %d", s.config.MaxConnections)
	}
}

func turnAway(socket *net.TCPConn) {
	_ = socket.SetLinger(0)
	_ = socket.Close()
}
