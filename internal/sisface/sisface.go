// Package sisface serves a line of drives to a master outside, over any stream of bytes.
package sisface

import (
	"errors"
	"io"
	"sync"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/internal/outbox"
	"github.com/netx-sim/netx-sim/internal/sisfault"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/drivemodel"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/sis"
)

const readBuffer = 1024

// Conn is a TCP connection or a terminal.
type Conn interface {
	io.Reader
	outbox.Conn
}

// Face serves the masters of one line.
type Face struct {
	Line  *drivemodel.Line
	Clock clock.Clock
	// Log and Faults may be nil.
	Log    *journal.Source
	Faults *fault.Injector
}

// Describe decodes the journal's entries of this face.
func Describe(entry *journal.Entry) { sis.Describe(entry.Data, entry) }

// session is one master. It takes one telegram at a time, and reads no further while a
// fault holds one back.
type session struct {
	*Face
	client int
	out    *outbox.Outbox

	mu      sync.Mutex
	port    *drivemodel.Port
	scanner sis.Scanner
	courier mishap.Courier
	delay   mishap.Pause
	quiet   clock.Timer // runs while a telegram is unfinished
	awaited bool        // the reader waits for the scanner to be empty
	ended   bool
}

// Serve talks to one master until it leaves or is dropped. client is its number in the journal.
func (f *Face) Serve(conn Conn, client int) {
	s := &session{Face: f, client: client, out: outbox.New(conn), port: f.Line.Connect()}
	s.courier = mishap.Courier{Lock: &s.mu, Send: s.send}
	defer s.end()
	for buffer := make([]byte, readBuffer); ; {
		n, err := conn.Read(buffer)
		if !s.receive(buffer[:n], err != nil) || err != nil {
			return
		}
	}
}

// receive reports false if the connection was dropped before the bytes were worked off.
func (s *session) receive(data []byte, last bool) bool {
	s.out.Expect()
	s.mu.Lock()
	if s.scanner.Feed(data); last {
		s.scanner.Pause()
	}
	s.awaited = true
	s.work()
	s.mu.Unlock()
	s.out.Flush()
	return s.out.Await(0)
}

func (s *session) work() {
	for !s.delay.Running() {
		piece, found := s.scanner.Next()
		if !found {
			s.rest()
			return
		}
		s.take(piece)
	}
}

// rest lets the reader go on.
func (s *session) rest() {
	switch {
	case !s.scanner.Pending():
	case !s.awaited: // the pause has been noted
	case s.quiet == nil:
		s.quiet = s.Clock.AfterFunc(s.Line.Gap(), s.pause)
	default:
		s.quiet.Reset(s.Line.Gap())
	}
	if s.awaited {
		s.awaited = false
		s.out.Settle()
	}
}

func (s *session) pause() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.ended {
		s.scanner.Pause()
		s.work()
	}
}

func (s *session) take(piece sis.Piece) {
	if piece.Noise {
		s.note("%d bytes are no telegram: % .16x", len(piece.Bytes), piece.Bytes)
		return
	}
	s.Log.Frame(journal.Request, s.client, piece.Bytes)
	command, err := sis.Parse(piece.Bytes)
	if damage, is := errors.AsType[*sis.Damage](err); is {
		s.deliver(sisfault.Bytes(s.port.RefuseDamaged(command, damage.Status)), nil)
		return
	}
	if !command.IsBroadcast() && s.Line.Responder(command) == nil {
		s.note("no drive has the address %d", command.Station())
		return
	}
	effect := sisfault.Check(s.Faults, "line", s.Line, command)
	answer := func() { s.deliver(sisfault.Serve(s.port, command, &effect), &effect) }
	if effect.Delay == 0 {
		answer()
		return
	}
	s.delay.Start(&s.mu, &effect, effect.Delay, func() {
		answer()
		s.work()
	})
}

func (s *session) deliver(reaction []byte, effect *fault.Effect) {
	if len(reaction) > 0 {
		s.courier.Deliver(reaction, effect)
	}
}

func (s *session) send(reaction []byte) {
	s.Log.Frame(journal.Answer, s.client, reaction)
	s.out.Add(reaction)
}

func (s *session) note(format string, args ...any) {
	s.Log.Printf(journal.Note, s.client, format, args...)
}

func (s *session) end() {
	s.mu.Lock()
	s.ended = true
	s.delay.Stop()
	s.courier.Stop()
	if s.quiet != nil {
		s.quiet.Stop()
	}
	s.mu.Unlock()
	s.out.Close()
}
