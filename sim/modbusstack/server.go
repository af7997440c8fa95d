package modbusstack

import (
	"slices"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/modbusface"
	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// noApplication is the bit of the answer to function 7.
const noApplication = 1

// client is a connection to the card's server. The core guards it.
type client struct {
	*run
	socket int
	conn   *tcpserver.Conn
	idle   *rcx.Timer
	asked  *question // nil unless the host is to answer
}

func (r *run) followServer() {
	var serve func(*tcpserver.Conn)
	if r.online && r.settings.ServerSockets > 0 {
		serve = r.serve
	}
	for _, c := range r.clients {
		if c != nil {
			c.leave()
		}
	}
	if err := r.config.Listen(serve); err != nil {
		r.wiring.Log.Printf(journal.Note, 0, "the server cannot listen: %v", err)
	}
}

// serve runs off the core.
func (r *run) serve(conn *tcpserver.Conn) {
	core := r.wiring.Core
	core.Lock()
	c := r.admit(conn)
	core.Unlock()
	if c == nil {
		return
	}
	(&modbusface.Face{Name: "server", Log: r.wiring.Log, Faults: r.wiring.Faults, Answer: c.answer}).Serve(conn)
	core.Lock()
	defer core.Unlock()
	c.leave()
}

func (r *run) admit(conn *tcpserver.Conn) *client {
	if !r.online {
		return nil
	}
	socket := slices.Index(r.clients[:r.settings.ServerSockets], nil)
	if socket < 0 {
		r.wiring.Log.Printf(journal.Note, 0, "a client is refused: all %d server sockets are in use", r.settings.ServerSockets)
		return nil
	}
	c := &client{run: r, socket: socket, conn: conn}
	c.idle = r.wiring.Core.NewTimer(func() { conn.Drop("silent for " + r.idleTimeout().String()) })
	c.idle.Start(r.idleTimeout())
	r.clients[socket] = c
	c.announce(1)
	return c
}

func (c *client) isGone() bool { return c.clients[c.socket] != c }

func (c *client) leave() {
	if c.isGone() {
		return
	}
	c.clients[c.socket] = nil
	c.idle.Stop()
	c.settle(nil)
	c.announce(0)
}

func (c *client) announce(connected uint8) {
	const serverSocket = 1
	if c.has(omb.ReportConnections) {
		c.channel.IndicateFrom(uint32(c.socket), packet.ModbusConnection, body.Encode(omb.Connection{
			Socket: uint32(c.socket), Connected: connected, Type: serverSocket, IP: omb.Number(c.conn.Peer().Addr()),
		}))
	}
}

// answer runs off the core, and waits there for the host.
func (c *client) answer(b []byte, unit uint8, pdu []byte) []byte {
	c.wiring.Core.Lock()
	b = c.take(b, unit, pdu)
	q := c.asked
	c.wiring.Core.Unlock()
	if q == nil {
		return b
	}
	select {
	case answer := <-q.answer:
		return append(b, answer...)
	case <-c.conn.Dropped():
		return b
	}
}

// take appends the answer, unless it asks the host for it.
func (c *client) take(b []byte, unit uint8, pdu []byte) []byte {
	if c.isGone() {
		return b
	}
	c.channel.CountRequest()
	c.idle.Start(c.idleTimeout())
	request, refusal := modbus.ParseRequest(pdu)
	unattended := c.images == nil && !c.channel.Registered()
	switch f := request.Function; {
	case f == modbus.Identify:
		return c.identify(b, pdu)
	case f == modbus.ReadStatus && len(pdu) > 1:
		refusal = modbus.IllegalValue
	case f == modbus.ReadStatus && unattended:
		return append(b, byte(f), noApplication)
	case f == modbus.ReadStatus && (c.images != nil || !c.has(omb.PassStatus)):
		return append(b, byte(f), 0)
	case refusal != 0 && f != modbus.ReadStatus:
	case unattended:
		refusal = modbus.Rejected
	case c.images != nil:
		b, refusal = c.images.serve(b, request)
	default:
		refusal = c.ask(unit, request)
	}
	if refusal != 0 {
		return refusal.Append(b, request.Function)
	}
	return b
}
