package sim

import (
	"context"
	"net"
	"net/netip"
	"sync"

	"github.com/netx-sim/netx-sim/internal/modbusface"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
)

const maxNodeClients = 256

// modbusNode serves one node on TCP.
type modbusNode struct {
	ModbusNode
	nodes  *modbusNodes
	log    *modbusface.Log
	server *tcpserver.Server

	// mu is held during a card's dial, so that serve finds the connection in fromCards.
	mu        sync.Mutex
	fromCards map[netip.AddrPort]bool
}

func (n *modbusNode) dial(ctx context.Context) (net.Conn, error) {
	addr := n.server.Addr()
	if addr.Addr().IsUnspecified() {
		addr = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), addr.Port())
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	conn, err := dialer(addr)(ctx)
	if err == nil {
		local := conn.LocalAddr().(*net.TCPAddr).AddrPort()
		n.fromCards[netip.AddrPortFrom(local.Addr().Unmap(), local.Port())] = true
	}
	return conn, err
}

// serve leaves the faults and the journal of a card's connection to the card, so
// that each request counts once.
func (n *modbusNode) serve(conn *tcpserver.Conn) {
	select {
	case <-n.nodes.armed:
	case <-conn.Dropped():
		return
	}
	face := modbusface.Face{Name: "node", Log: n.log, Faults: n.nodes.faults}
	face.Answer = func(b []byte, _ uint8, pdu []byte) []byte { return n.Model.Answer(b, pdu) }
	n.mu.Lock()
	if n.fromCards[conn.Peer()] {
		delete(n.fromCards, conn.Peer())
		face.Log, face.Faults = &modbusface.Log{}, nil
	}
	n.mu.Unlock()
	face.Serve(conn)
}
