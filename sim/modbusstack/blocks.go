package modbusstack

import (
	"net/netip"

	"github.com/netx-sim/netx-sim/internal/mstrnet"
	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// buildModules gives the modules the addresses of the host's configuration, or else the device's.
func (r *run) buildModules() {
	c, config := &r.settings, r.wiring
	given := func(flag, number uint32, otherwise netip.Addr) netip.Addr {
		if c.IPFlags&flag == 0 || r.has(omb.LeaveIP) {
			return otherwise
		}
		return omb.Addr(number)
	}
	own, _ := r.config.Link()
	if ip := given(omb.HasIP, c.IP, own); ip.IsValid() {
		netmask := given(omb.HasNetmask, c.Netmask, netip.AddrFrom4([4]byte{255, 255, 255, 0}))
		config.Table = modbusmodel.NewTable(ip, netmask, given(omb.HasGateway, c.Gateway, netip.Addr{}))
	}
	if c.IPFlags&omb.HasMAC != 0 && !r.has(omb.LeaveIP) {
		config.MAC = c.MAC
	}
	config.Timeout, config.Locked = r.answerTimeout(), r.channel.Locked
	r.modules = mstrnet.New(config)
}

// Scan is one cycle of an MBP_MSTR block. It reports whether the stack is running.
func (s *Stack) Scan(block *mstr.Block) bool {
	if s.run != nil {
		s.run.modules.Scan(block)
	}
	return s.run != nil
}

// scan is the same for a block of the host, of which the stack keeps the state.
func (r *run) scan(data []byte) (packet.Status, []byte) {
	scan, ok := omb.ParseScan(data)
	switch {
	case !ok:
		return packet.InvalidLength, nil
	case scan.Instance >= omb.Instances:
		return packet.InvalidParameter, nil
	case r.blocks[scan.Instance] == nil:
		r.blocks[scan.Instance] = &mstr.Block{}
	}
	b := r.blocks[scan.Instance]
	b.Enable, b.Abort, b.Control, b.Data = scan.Pins&omb.Enable != 0, scan.Pins&omb.Abort != 0, scan.Control, scan.Data
	r.modules.Scan(b)
	scan.Pins &= omb.Enable | omb.Abort
	scan.SetPin(omb.Active, b.Active)
	scan.SetPin(omb.Error, b.Error)
	scan.SetPin(omb.Success, b.Success)
	return packet.OK, scan.Encode()
}
