// Package isoface is ISO-on-TCP: it cuts a client's stream into TPKT packets, keeps
// the COTP connection, and hands whole PDUs to the PLC that the client has called.
package isoface

import (
	"bufio"
	"errors"
	"io"
	"time"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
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
}

// Face serves the clients of one device.
type Face struct {
	Core     *rcx.Core
	Stations []Station
	// Log takes the entries of connections that lead to no PLC.
	Log *journal.Source
}

// socket is what a client needs of a [tcpserver.Conn].
type socket interface {
	io.ReadWriter
	Dropped() <-chan struct{}
	Leaving()
}

// client is one connection.
type client struct {
	*Face
	socket socket
	number int
	log    *journal.Source

	call    call
	session *s7.Session // nil until the call is confirmed
	backlog *backlog    // nil if the CPU answers at once
	joined  []byte
	answer  []byte // guarded by the core
	out     []byte // packets for the reading goroutine to write
}

// Serve talks to one client until it leaves, breaks the protocol or is dropped.
func (f *Face) Serve(conn *tcpserver.Conn) { f.serve(conn, conn.Number) }

func (f *Face) serve(socket socket, number int) {
	c := &client{Face: f, socket: socket, number: number, log: f.Log}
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
	if c.backlog != nil && !c.backlog.awaitRoom(maxBacklog-1) {
		return io.EOF
	}
	c.Core.Lock()
	if c.session == nil {
		err = c.connect(packet)
	} else {
		err = c.receive(packet)
	}
	c.Core.Unlock()
	c.flush()
	return err
}

// flush writes whole packets in one call: nodes7 takes one receive for one answer.
func (c *client) flush() {
	if len(c.out) > 0 {
		_, _ = c.socket.Write(c.out) // a failure drops the connection, which ends the reading
		c.out = c.out[:0]
	}
}

// send appends a packet that is about to be written.
func (c *client) send(out []byte, t tpdu) []byte {
	start := len(out)
	out = t.appendPacket(out)
	c.log.Frame(journal.Answer, c.number, out[start:])
	return out
}

// receive takes any packet after the first.
func (c *client) receive(packet []byte) error {
	c.log.Frame(journal.Request, c.number, packet)
	t, err := parseTPDU(packet)
	switch {
	case err != nil:
		return err
	case t.kind == typeDisconnect, t.kind == typeError:
		return io.EOF
	case t.kind != typeData:
		return violationf(causeBadType, "a TPDU of type 0x%02X has no place in an open connection", t.kind)
	case len(c.joined)+len(t.data) > maxJoined:
		return violationf(causeUnspecified, "the parts of a PDU add up to more than %d bytes", maxJoined)
	}
	if c.joined = append(c.joined, t.data...); !t.isLastPart() || len(c.joined) == 0 {
		return nil
	}
	pdu := c.joined
	c.joined = c.joined[:0]
	return c.submit(pdu)
}

func (c *client) submit(pdu []byte) error {
	switch {
	case !s7.IsPDU(pdu):
		return violationf(causeUnspecified, "the data is no S7 PDU, which starts with 32 and has at least 10 bytes: % .16x", pdu)
	case c.backlog != nil:
		c.backlog.add(pdu)
	default:
		c.out = c.carryOut(pdu, c.out)
	}
	return nil
}

// carryOut appends the answer to a PDU, in as many parts as the TPDU size demands.
func (c *client) carryOut(pdu, out []byte) []byte {
	c.answer = c.session.Handle(pdu, c.answer[:0])
	if why := c.session.Refusal(); why != "" {
		c.log.Printf(journal.Note, c.number, "%s", why)
	}
	rest, room := c.answer, c.call.tpduSize-dataHeaderSize
	for ; len(rest) > room; rest = rest[room:] {
		out = c.send(out, tpdu{kind: typeData, header: []byte{0}, data: rest[:room]})
	}
	return c.send(out, tpdu{kind: typeData, header: []byte{lastPart}, data: rest})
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
		c.Core.Lock()
		c.session.Close()
		c.Core.Unlock()
	}
	if c.backlog != nil {
		c.backlog.finish()
	}
	if v, ok := errors.AsType[*violation](err); ok {
		c.out = c.send(c.out, c.call.errorReport(v.cause))
		c.flush()
	}
}
