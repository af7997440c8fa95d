// Package isoface is ISO-on-TCP: it cuts a client's stream into TPKT packets, keeps
// the COTP connection, and hands whole PDUs to the PLC that the client has called.
package isoface

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/internal/outbox"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// maxJoined is the longest PDU that is put together from parts. It is far above any
// PDU size, so that a client which overshoots hears so from the CPU.
const maxJoined = 8192

// Station is a PLC that can be called.
type Station struct {
	Address int
	CPU     *s7.Server
	// ResponseTime is how long each request takes.
	ResponseTime time.Duration
	// Log takes the entries of its connections, and decodes with [DescribeAt].
	Log *journal.Source

	clients []*client
	away    mishap.Pause
}

// leave drops the CPU's connections, and refuses new ones while the effect lasts.
func (s *Station) leave(core *rcx.Core, effect *fault.Effect) {
	s.away.Last(core, effect, func() {})
	for _, c := range s.clients {
		c.socket.Drop("the CPU has left")
	}
}

// Face serves the clients of one device.
type Face struct {
	Core     *rcx.Core
	Stations []Station
	// Faults may be nil.
	Faults *fault.Injector
	// Log takes the entries of connections that lead to no PLC.
	Log *journal.Source
}

// socket is what a client needs of a [tcpserver.Conn].
type socket interface {
	io.ReadWriter
	Dropped() <-chan struct{}
	Drop(reason string)
	Leaving()
}

// client is one connection.
type client struct {
	*Face
	socket socket
	out    *outbox.Outbox
	number int
	log    *journal.Source
	call   call
	joined []byte

	// These are set once the call is confirmed, and the core guards them.
	station         *Station
	session         *s7.Session
	effect          fault.Effect // of the latest request
	backlog         []*waiting
	timer           *rcx.Timer
	delay           mishap.Pause
	courier         mishap.Courier
	answer, packets []byte
}

// Serve talks to one client until it leaves, breaks the protocol or is dropped.
func (f *Face) Serve(conn *tcpserver.Conn) { f.serve(conn, conn.Number) }

func (f *Face) serve(socket socket, number int) {
	c := &client{Face: f, socket: socket, out: outbox.New(socket), number: number, log: f.Log}
	in := bufio.NewReaderSize(socket, maxPacket)
	for {
		if err := c.step(in); err != nil {
			c.end(err)
			return
		}
	}
}

// step takes one packet. [io.EOF] is the end that needs no explanation.
func (c *client) step(in *bufio.Reader) error {
	packet, err := readPacket(in)
	if err != nil {
		return err
	}
	if !c.out.Await(maxBacklog - 1) {
		return io.EOF
	}
	c.out.Expect()
	defer c.out.Flush()
	c.Core.Lock()
	defer c.Core.Unlock()
	var pdu []byte
	if c.session == nil {
		err = c.connect(packet)
	} else {
		pdu, err = c.receive(packet)
	}
	if pdu == nil {
		c.out.Settle()
	} else {
		c.submit(pdu)
	}
	return err
}

// receive takes any packet after the first, and returns the PDU that it completes, if any.
func (c *client) receive(packet []byte) ([]byte, error) {
	c.log.Frame(journal.Request, c.number, packet)
	t, err := parseTPDU(packet)
	switch {
	case err != nil:
		return nil, err
	case t.kind == typeDisconnect, t.kind == typeError:
		return nil, io.EOF
	case t.kind != typeData:
		return nil, violationf(causeBadType, "a TPDU of type 0x%02X has no place in an open connection", t.kind)
	case len(c.joined)+len(t.data) > maxJoined:
		return nil, violationf(causeUnspecified, "the parts of a PDU add up to more than %d bytes", maxJoined)
	}
	if c.joined = append(c.joined, t.data...); !t.isLastPart() || len(c.joined) == 0 {
		return nil, nil
	}
	pdu := c.joined
	if c.joined = c.joined[:0]; !s7.IsPDU(pdu) {
		return nil, violationf(causeUnspecified, "the data is no S7 PDU, which starts with 32 and has at least 10 bytes: % .16x", pdu)
	}
	return pdu, nil
}

// end frees the client's place at once, but still answers what came before the end.
func (c *client) end(err error) {
	if !errors.Is(err, io.EOF) {
		c.log.Printf(journal.Note, c.number, "%v", err)
	} else if len(c.joined) > 0 {
		c.log.Printf(journal.Note, c.number, "the connection ended %d bytes into a PDU, whose last part never came", len(c.joined))
	}
	c.socket.Leaving()
	if c.session != nil {
		c.hangUp()
	}
	if v, ok := errors.AsType[*violation](err); ok {
		c.send(c.call.errorReport(v.cause))
	}
	c.out.Close()
}

func (c *client) hangUp() {
	c.Core.Lock()
	c.session.Close()
	c.Core.Unlock()
	c.out.Await(0)

	c.Core.Lock()
	defer c.Core.Unlock()
	c.timer.Stop()
	c.delay.Stop()
	c.courier.Stop()
	c.station.clients = slices.DeleteFunc(c.station.clients, func(other *client) bool { return other == c })
}
