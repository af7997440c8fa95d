// Package netlinkface is TCP 1099: it cuts a client's stream into Netlink messages,
// hands them to the MPI task, and writes the answers back.
package netlinkface

import (
	"sync"

	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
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
	Core  *rcx.Core
	Stack *mpistack.Stack
	Log   *journal.Source
}

// Describe decodes the journal's entries of this face.
func Describe(entry *journal.Entry) { netlink.Message(entry.Data).Describe(entry) }

// session is one client. Its own goroutine reads, and writes what is answered at
// once; only a late answer needs another.
type session struct {
	*Face
	conn     *tcpserver.Conn
	answered chan struct{}
	writers  sync.WaitGroup

	mu         sync.Mutex
	out        []byte
	unanswered int
	flushDue   bool // somebody is going to flush
	ended      bool

	writing sync.Mutex
	spare   []byte
}

// Serve talks to one client until it leaves or is dropped.
func (f *Face) Serve(conn *tcpserver.Conn) {
	s := &session{Face: f, conn: conn, answered: make(chan struct{}, 1)}
	s.read()
	// A client that only closed its sending side still gets its answers.
	conn.Leaving()
	s.awaitAnswers(0)
	s.mu.Lock()
	s.ended = true
	s.mu.Unlock()
	s.writers.Wait()
}

func (s *session) read() {
	buffer := make([]byte, readBuffer)
	for have := 0; ; {
		n, err := s.conn.Read(buffer[have:])
		rest := s.submitAll(buffer[:have+n])
		have = copy(buffer, rest)
		if err != nil {
			if have > 0 {
				s.Log.Printf(journal.Note, s.conn.Number, "the connection ended %d bytes into a message", have)
			}
			return
		}
	}
}

// submitAll returns the start of a message that has not arrived whole.
func (s *session) submitAll(stream []byte) []byte {
	defer s.flush()
	for m := netlink.Next(stream); m != nil; m = netlink.Next(stream) {
		stream = stream[len(m):]
		s.mu.Lock()
		s.unanswered++
		s.flushDue = true
		s.mu.Unlock()

		s.Core.Lock()
		s.Log.Frame(journal.Request, s.conn.Number, m)
		s.Stack.Submit(m, s)
		s.Core.Unlock()
		if !s.awaitAnswers(maxUnanswered - 1) {
			return nil
		}
	}
	return stream
}

// awaitAnswers waits until at most this many commands are unanswered. It returns
// false if the connection was dropped first.
func (s *session) awaitAnswers(atMost int) bool {
	for {
		s.mu.Lock()
		enough := s.unanswered <= atMost
		s.mu.Unlock()
		if enough {
			return true
		}
		s.flush()
		select {
		case <-s.answered:
		case <-s.conn.Dropped():
			return false
		}
	}
}

// Reply implements [mpistack.Client]. It runs on the core, so it only queues.
func (s *session) Reply(answer []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unanswered--
	select {
	case s.answered <- struct{}{}:
	default:
	}
	if answer == nil || s.ended {
		return
	}
	s.Log.Frame(journal.Answer, s.conn.Number, answer)
	s.out = append(s.out, answer...)
	if !s.flushDue {
		s.flushDue = true
		s.writers.Go(s.flush)
	}
}

// flush writes whole messages in one call: clients take one receive for one answer.
func (s *session) flush() {
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mu.Lock()
	s.out, s.spare, s.flushDue = s.spare[:0], s.out, false
	s.mu.Unlock()
	if len(s.spare) > 0 {
		_, _ = s.conn.Write(s.spare) // a failure drops the connection, which ends the session
	}
}
