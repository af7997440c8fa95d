package modbusclient

import (
	"context"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/internal/modbusface"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// Dial connects to one partner.
type Dial func(context.Context) (net.Conn, error)

// Network is what a card needs to reach its partners.
type Network struct {
	Core *rcx.Core
	Log  *modbusface.Log
	// Route returns nil for any address but those of nodes and of the scenario's peers.
	// There is no other way to a socket.
	Route func(netip.Addr) Dial
	// Goroutines has those of all connections.
	Goroutines *sync.WaitGroup
}

// Pool is a set of client sockets, each of which carries one request at a time.
type Pool struct {
	Network
	// Name stands in the Connect entries.
	Name string
	Size int
	// KeepOpen is how long a connection outlasts its last answer. Zero is for good.
	KeepOpen time.Duration

	sockets []*socket
}

// Reaches reports whether there is a route to ip, and notes it in the journal if not.
func (p *Pool) Reaches(ip netip.Addr) bool {
	found := p.Route(ip) != nil
	if !found {
		p.Log.Printf(journal.Note, 0, "no route to %s: it is neither a modbus_node nor a peer of this channel", ip)
	}
	return found
}

// Send is a [Carry] for one PDU. To cancel it closes its connection.
func (p *Pool) Send(ip netip.Addr, unit uint8, pdu []byte, done Done) (cancel func()) {
	if !p.Reaches(ip) {
		done(nil, mstr.NoRoute)
		return nil
	}
	s := p.socketTo(ip)
	if s == nil {
		done(nil, mstr.NoResource)
		return nil
	}
	return s.send(unit, pdu, done)
}

// socketTo prefers an idle connection to ip, then a new one, then the place of an idle one.
func (p *Pool) socketTo(ip netip.Addr) *socket {
	if i := slices.IndexFunc(p.sockets, func(s *socket) bool { return s.isIdle() && s.ip == ip }); i >= 0 {
		return p.sockets[i]
	}
	if len(p.sockets) >= p.Size {
		i := slices.IndexFunc(p.sockets, (*socket).isIdle)
		if i < 0 {
			return nil
		}
		p.sockets[i].close(nil)
	}
	s := p.open(ip)
	p.sockets = append(p.sockets, s)
	return s
}

// Close ends the connections to ip, or all if it is not valid. A request that is
// under way on one ends with [mstr.ConnectionAborted].
func (p *Pool) Close(ip netip.Addr) {
	for _, s := range slices.Clone(p.sockets) {
		if !ip.IsValid() || s.ip == ip {
			s.close(mstr.ConnectionAborted)
		}
	}
}
