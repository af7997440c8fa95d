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
	open: func(d *machine, log *journal.Source) func(*tcpserver.Conn) {
		id := d.plan.Identity
		return (&netlinkface.Face{
			Core: d.core, Stack: d.network.stack, Log: log, CPU: d.s7CPU, Reset: d.kernel.Reset,
			Identity: netlinkface.Identity{DeviceNumber: *id.DeviceNumber, Serial: *d.plan.Serial, ProductionDate: *id.ProductionDate},
		}).Serve
	},
}

// NetlinkAddr returns the host:port of the Netlink face, or "" if it is off.
func (d *Device) NetlinkAddr() string { return d.addr(netlinkFace.name) }
