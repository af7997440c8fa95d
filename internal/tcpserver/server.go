// Package tcpserver is what the TCP faces of a device share: a port that goes down
// and comes up with the device, a limit on clients, and an idle timeout.
package tcpserver

import (
	"errors"
	"io"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// acceptRetry is the pause after a failed accept, such as for lack of file descriptors.
const acceptRetry = 20 * time.Millisecond

// Config describes one face.
type Config struct {
	// Serve talks to one client, and returns when it is done with it.
	Serve          func(*Conn)
	MaxConnections int
	// IdleTimeout, unless 0, closes a connection that has been silent for this long.
	IdleTimeout time.Duration
	Clock       clock.Clock
	Log         *journal.Source
	// Faults may be nil. Face is the name by which its rules know this server.
	Faults *fault.Injector
	Face   string
}

// Server is one listening port. No method but Close waits for Serve, so they may
// be called while holding a lock that Serve takes.
type Server struct {
	config     Config
	goroutines sync.WaitGroup

	mu          sync.Mutex
	addr        netip.AddrPort
	listener    *net.TCPListener // nil while down
	reservation io.Closer
	conns       map[*Conn]struct{}
	counted     int // of conns, those that count against the limit
	lastNumber  int
}

// Listen starts a server. With port 0 it takes a free one.
func Listen(addr netip.AddrPort, config Config) (*Server, error) {
	s := &Server{config: config, conns: map[*Conn]struct{}{}}
	if err := s.listen(addr); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Server) listen(addr netip.AddrPort) error {
	network := "tcp"
	if addr.Addr().Is4() {
		network = "tcp4" // or 0.0.0.0 would take IPv6 too
	}
	listener, err := net.ListenTCP(network, net.TCPAddrFromAddrPort(addr))
	if err != nil {
		return err
	}
	s.release()
	s.listener = listener
	s.addr = netip.AddrPortFrom(addr.Addr(), listener.Addr().(*net.TCPAddr).AddrPort().Port())
	s.goroutines.Go(func() { s.accept(listener) })
	return nil
}

// Addr returns where the server listens, or last listened.
func (s *Server) Addr() netip.AddrPort {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.addr
}

// Up listens on the same port of host. Moving to another host drops all clients.
func (s *Server) Up(host netip.Addr) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.listener != nil && s.addr.Addr() == host {
		return nil
	}
	s.down()
	return s.listen(netip.AddrPortFrom(host, s.addr.Port()))
}

// Down drops all clients and refuses new ones.
func (s *Server) Down() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.down()
}

func (s *Server) down() {
	if s.listener == nil {
		return
	}
	_ = s.listener.Close()
	s.listener, s.reservation = nil, reserve(s.addr)
	for conn := range s.conns {
		conn.Drop("the device left the network")
	}
}

func (s *Server) release() {
	if s.reservation != nil {
		_ = s.reservation.Close()
		s.reservation = nil
	}
}

// Close ends the server and waits for every Serve to return.
func (s *Server) Close() {
	s.mu.Lock()
	s.down()
	s.release()
	s.mu.Unlock()
	s.goroutines.Wait()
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
	if full := s.counted >= s.config.MaxConnections; full || s.listener != listener {
		if full {
			s.config.Log.Printf(journal.Note, 0, "a client is refused: max_connections is %d", s.config.MaxConnections)
		}
		_ = socket.SetLinger(0)
		_ = socket.Close()
		return
	}
	s.lastNumber++
	s.counted++
	conn := newConn(s, socket, s.lastNumber)
	s.conns[conn] = struct{}{}
	s.config.Log.Frame(journal.Connect, conn.Number, nil)
	s.goroutines.Go(func() {
		s.config.Serve(conn)
		conn.finish()
	})
}
