package mstrnet

import (
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

// The limits of Modbus Plus.
const (
	MaxStation    = 64
	MaxGlobalData = 32
)

// The node types, as in word 0 of the statistics.
const (
	plcNode    = 1
	hostNode   = 3
	bridgeNode = 4
)

// The subcodes of a routing error.
const (
	noResponse   = 0x01
	outOfService = 0x03
	noSuchSlave  = 0x07
	noBridge     = 0x08
)

// routeError is 6mss. Place 0 is the card, and 1 the first station of the route.
func routeError(place int, subcode mstr.Code) mstr.Code {
	return 0x6000 | mstr.Code(place)<<8 | subcode
}

// PlusNetwork is a Modbus Plus segment, on which all cards sit, and the segments behind
// its bridges. It is safe for concurrent use.
type PlusNetwork struct {
	clock   clock.Clock
	started time.Time

	mu    sync.Mutex // guards all segments and stations
	local segment
}

type segment [MaxStation + 1]*station

type station struct {
	kind    uint16
	address int
	on      *segment // nil for a card that is off the network
	node    *modbusmodel.Node
	beyond  *segment // of a bridge
	global  []uint16

	duplicate bool // a card whose address is taken
	counters
}

// NewPlusNetwork returns a network without stations.
func NewPlusNetwork(c clock.Clock) *PlusNetwork { return &PlusNetwork{clock: c, started: c.Now()} }

// Add places a node, and a bridge at each hop before it. No route may lead through a node.
func (n *PlusNetwork) Add(route Route, node *modbusmodel.Node, global []uint16) {
	n.mu.Lock()
	defer n.mu.Unlock()
	on, hops := &n.local, route.hops()
	for _, hop := range hops[:len(hops)-1] {
		if on[hop] == nil {
			on[hop] = &station{kind: bridgeNode, address: int(hop), on: on, beyond: &segment{}}
			far := on[hop].beyond
			far[0] = on[hop] // so that a station there is not alone
		}
		on = on[hop].beyond
	}
	last := hops[len(hops)-1]
	on[last] = &station{kind: plcNode, address: int(last), on: on, node: node, global: global}
}

// plug puts a card on the local segment, unless its address is taken, or takes it off.
func (n *PlusNetwork) plug(card *station, in bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if card.on != nil {
		n.local[card.address], card.on = nil, nil
	}
	if card.duplicate = in && n.local[card.address] != nil; in && !card.duplicate {
		n.local[card.address], card.on = card, &n.local
	}
}

// exchange takes a PDU from a card to the end of its route, and returns the answer.
func (n *PlusNetwork) exchange(card *station, path int, route Route, pdu []byte) ([]byte, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	target, code := card.find(route)
	function := modbus.Function(pdu[0])
	switch {
	case code != 0:
		return nil, code
	case target.kind == bridgeNode && function != modbus.Diagnostics:
		return nil, routeError(len(route.hops()), noSuchSlave)
	}
	target.received++
	card.received++
	if function == modbus.Diagnostics {
		target.administered++
		return modbus.Diagnose(nil, pdu, func() []uint16 { return n.statistics(target) }, target.clear), nil
	}
	card.sent[path]++
	target.served[path]++
	if target.node == nil {
		return modbus.IllegalFunction.Append(nil, function), nil
	}
	return target.node.Access(nil, pdu), nil
}

func (s *station) find(route Route) (target *station, _ mstr.Code) {
	on := s.on
	if on == nil {
		return nil, routeError(0, outOfService)
	}
	for i, hop := range route.hops() {
		switch {
		case on == nil:
			return nil, routeError(i, noBridge)
		case hop > MaxStation || on[hop] == nil:
			return nil, routeError(i+1, noResponse)
		}
		target, on = on[hop], on[hop].beyond
	}
	return target, 0
}
