package sim

import (
	"github.com/netx-sim/netx-sim/internal/netlinkface"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/journal"
)

var netlinkFace = face{
	name:          "netlink",
	port:          func(o Options) int { return o.NetlinkPort },
	describe:      netlinkface.Describe,
	needsFirmware: true,
	open: func(d *Device, log *journal.Source) func(*tcpserver.Conn) {
		return (&netlinkface.Face{Core: d.core, Stack: d.network.stack, Log: log}).Serve
	},
}

// NetlinkAddr returns the host:port of the Netlink face, or "" if it is off.
func (d *Device) NetlinkAddr() string { return d.network.addr(netlinkFace.name) }
