// Package netlinkface is TCP 1099: it cuts a client's stream into Netlink messages,
// hands each to the task that it names, and writes the answers back.
package netlinkface

import (
	"github.com/netx-sim/netx-sim/internal/fdl"
	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/outbox"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

const (
	// maxUnanswered is how many commands of one client can be in the device. Past
	// it, the client is not read from, so it cannot fill the task's queue for the others.
	maxUnanswered = 32
	readBuffer    = 2048
)

// Face serves the clients of one device.
type Face struct {
	Core     *rcx.Core
	Stack    *mpistack.Stack
	Log      *journal.Source
	Identity Identity
	// CPU returns the PDU server of a station. It is called on the core.
	CPU func(station int) *s7.Server
	// Reset restarts the device. It is called off the core.
	Reset func()
}

// Describe decodes the journal's entries of this face.
func Describe(entry *journal.Entry) {
	m := netlink.Message(entry.Data)
	if m.Describe(entry); m.Receiver() == netlink.FDLTask || m.Sender() == netlink.FDLTask {
		fdl.Describe(m, entry)
	}
}

// session is one client.
type session struct {
	*Face
	conn       *tcpserver.Conn
	out        *outbox.Outbox
	resetAsked bool

	// The core guards these.
	port    *mpistack.Port
	tunnel  fdl.Session
	courier mishap.Courier
	ended   bool
}

// Serve talks to one client until it leaves or is dropped.
func (f *Face) Serve(conn *tcpserver.Conn) {
	s := &session{Face: f, conn: conn, out: outbox.New(conn), port: f.Stack.Connect()}
	s.tunnel = fdl.Session{Stack: f.Stack, CPU: f.CPU, Client: s}
	s.courier = mishap.Courier{Lock: f.Core, Send: s.Send}
	s.read()
	s.leave()
	// A client that only closed its sending side still gets its answers.
	s.out.Await(0)
	f.Core.Lock()
	s.ended = true
	s.courier.Stop()
	f.Core.Unlock()
	s.out.Close()
}

func (s *session) leave() {
	s.conn.Leaving()
	s.Core.Lock()
	defer s.Core.Unlock()
	s.tunnel.Close()
	select {
	case <-s.conn.Dropped():
	default:
		s.port.Leave()
	}
}

func (s *session) read() {
	buffer := make([]byte, readBuffer)
	for have := 0; ; {
		n, err := s.conn.Read(buffer[have:])
		have = copy(buffer, s.submitAll(buffer[:have+n]))
		if s.resetAsked {
			s.Reset()
			return
		}
		if err != nil {
			if have > 0 {
				s.Note("the connection ended %d bytes into a message", have)
			}
			return
		}
	}
}

// submitAll returns the start of a message that has not arrived whole.
func (s *session) submitAll(stream []byte) []byte {
	defer s.out.Flush()
	for first := true; !s.resetAsked; first = false {
		m := netlink.Next(stream)
		if m == nil {
			break
		}
		stream = stream[len(m):]
		s.out.Expect()
		s.Core.Lock()
		if first {
			s.port.CaughtUp()
		}
		s.submit(m)
		s.Core.Unlock()
		if !s.out.Await(maxUnanswered - 1) {
			return nil
		}
	}
	return stream
}

func (s *session) submit(m netlink.Message) {
	s.Log.Frame(journal.Request, s.conn.Number, m)
	switch {
	case m.Command() == 0: // libnodave mirrors confirmations
		s.out.Settle()
	case m.Receiver() == netlink.FDLTask:
		s.conn.AckAtOnce()
		s.tunnel.Handle(m)
	case m.Receiver() == netlink.SystemTask:
		s.serveSystem(m)
	default:
		s.port.Submit(m, s)
	}
}

// Reply implements [mpistack.Client].
func (s *session) Reply(answer []byte, effect *fault.Effect) {
	if answer != nil && !s.ended {
		s.courier.Deliver(answer, effect)
	}
	s.out.Settle()
}

// Send implements [fdl.Client]. It runs on the core, so it only queues.
func (s *session) Send(frame []byte) {
	if !s.ended {
		s.Log.Frame(journal.Answer, s.conn.Number, frame)
		s.out.Add(frame)
	}
}

// Note implements [fdl.Client].
func (s *session) Note(format string, args ...any) {
	s.Log.Printf(journal.Note, s.conn.Number, format, args...)
}
