package sim

import (
	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/netxface"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// netxFace is a host in front of the card, so it needs no firmware, and its timeouts
// are in real time as those of any other host.
var netxFace = face{
	name:     "netx",
	port:     func(o Options) int { return o.NetXPort },
	describe: transport.Describe,
	open: func(d *machine, log *journal.Source) func(*tcpserver.Conn) {
		attach := func() (*host.Card, error) { return d.attach(d.image) }
		return netxface.New(netxface.Config{Name: d.name, Attach: attach, Clock: clock.Real(), Log: log}).Serve
	},
}

// NetXAddr returns the host:port of Hilscher's transport, or "" if it is off.
func (d *Device) NetXAddr() string { return d.addr(netxFace.name) }
