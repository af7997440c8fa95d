// Package modbusface is the server's side of Modbus TCP, for nodes and cards alike: it
// cuts a client's stream into frames, shows each to the fault seam and the journal,
// and writes the answers back. A client's requests are served one after the other.
package modbusface

import (
	"cmp"
	"errors"
	"io"
	"sync"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/outbox"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

// Face serves clients.
type Face struct {
	// Name is the word by which fault rules know it, and stands in its Connect entries.
	Name   string
	Log    *Log
	Faults *fault.Injector
	// Answer appends the answer to a PDU. It may wait until the connection is dropped,
	// and then append nothing.
	Answer func(b []byte, unit uint8, pdu []byte) []byte
}

type session struct {
	*Face
	conn       *tcpserver.Conn
	number     int
	out        *outbox.Outbox
	pdu, frame []byte
	effect     fault.Effect // here, so that a request allocates nothing

	mu      sync.Mutex // guards the courier
	courier mishap.Courier
}

// Serve talks to one client until it leaves or is dropped.
func (f *Face) Serve(conn *tcpserver.Conn) {
	s := &session{Face: f, conn: conn, number: f.Log.Connect(f.Name), out: outbox.New(conn)}
	s.courier = mishap.Courier{Lock: &s.mu, Send: s.send}
	reader := modbus.NewReader(conn)
	frame, err := reader.Read()
	for ; err == nil && s.serve(frame); frame, err = reader.Read() {
		s.out.Flush()
	}
	s.mu.Lock()
	s.courier.Stop()
	s.mu.Unlock()
	s.out.Close()
	switch {
	case errors.Is(err, modbus.ErrLength):
		conn.Drop(err.Error())
	case errors.Is(err, io.ErrUnexpectedEOF):
		f.Log.Printf(journal.Note, s.number, "the connection ended within a frame")
	}
	f.Log.Printf(journal.Disconnect, s.number, "%s", conn.End())
}

// serve reports whether the connection is still there.
func (s *session) serve(frame modbus.Frame) bool {
	if s.Log.Frame(journal.Request, s.number, frame); !frame.IsModbus() {
		s.Log.Printf(journal.Note, s.number, "the frame is ignored: its protocol is not 0")
		return true
	}
	function := modbus.Function(frame.PDU()[0])
	effect := &s.effect
	*effect = s.Faults.Check(fault.Operation{On: fault.Modbus, Face: s.Name, Op: function.Op(), Station: int(frame.Unit())})
	switch {
	case !effect.Sleep(effect.Delay, s.conn.Dropped()):
		return false
	case effect.Kind == fault.Ignore:
		return true
	case effect.Code != 0:
		s.pdu = cmp.Or(modbus.Exception(mstr.Code(effect.Code).Exception()), modbus.DeviceFailure).Append(s.pdu[:0], function)
	default:
		if s.pdu = s.Answer(s.pdu[:0], frame.Unit(), frame.PDU()); len(s.pdu) == 0 {
			return false
		}
	}
	s.frame = modbus.AppendFrame(s.frame[:0], frame.Transaction(), frame.Unit(), Spoil(s.pdu, effect))
	s.out.Expect()
	defer s.out.Settle()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.courier.Deliver(s.frame, effect)
	return true
}

func (s *session) send(frame []byte) {
	s.Log.Frame(journal.Answer, s.number, frame)
	s.out.Add(frame)
}
