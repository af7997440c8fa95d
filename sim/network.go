package sim

import (
	"cmp"
	"net/netip"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/netlinkface"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// network is a device's Ethernet side.
type network struct {
	stack      *mpistack.Stack
	scenarioIP netip.Addr // not valid for "none"
	netlink    *tcpserver.Server
	log        *journal.Source

	ip netip.Addr // in effect; guarded by the core
}

// hostFor says where a device with this address listens. Neither a scenario nor
// a packet can lead it off loopback.
func (s *Simulator) hostFor(ip netip.Addr) netip.Addr {
	switch {
	case s.options.Listen.IsValid():
		return s.options.Listen
	case ip.IsLoopback():
		return ip
	}
	return netip.AddrFrom4([4]byte{127, 0, 0, 1})
}

// claim returns the fixed port if no other device has it on this host, and else 0.
func (s *Simulator) claim(host netip.Addr, port int) netip.AddrPort {
	addr := netip.AddrPortFrom(host, uint16(port))
	if s.taken[addr] {
		return netip.AddrPortFrom(host, 0)
	}
	s.taken[addr] = true
	return addr
}

// listen opens the faces of a device that has just been switched on for the first
// time, so that a static address in its flash is known.
func (d *Device) listen(plan scenario.Device) error {
	s, n := d.simulator, &d.network
	if s.options.NetlinkPort == Off {
		return nil
	}
	log := s.Journal().Source(d.name, "netlink", netlinkface.Describe)
	face := &netlinkface.Face{Core: d.core, Stack: n.stack, Log: log}
	phase := d.Phase()

	d.core.Lock()
	defer d.core.Unlock()
	server, err := tcpserver.Listen(s.claim(s.hostFor(n.ip), s.options.NetlinkPort), tcpserver.Config{
		Serve: face.Serve, MaxConnections: plan.MaxConnections, IdleTimeout: plan.IdleTimeout, Clock: s.options.Clock, Log: log,
	})
	if err != nil {
		return &ListenError{Device: d.name, Face: "netlink", Err: err}
	}
	n.netlink = server
	d.followNetwork(phase)
	return nil
}

// followNetwork keeps the faces up while the firmware runs and has an address.
func (d *Device) followNetwork(phase rcx.Phase) {
	n := &d.network
	n.ip = cmp.Or(n.stack.StaticIP(), n.scenarioIP)
	if n.netlink == nil {
		return
	}
	if phase != rcx.Running || !n.ip.IsValid() {
		n.netlink.Down()
		return
	}
	logger, before := d.simulator.options.Logger, n.netlink.Addr()
	if err := n.netlink.Up(d.simulator.hostFor(n.ip)); err != nil {
		n.log.Printf(journal.Note, 0, "cannot listen: %v", err)
		logger.Error("cannot listen", zap.String("device", d.name), zap.Error(err))
	} else if now := n.netlink.Addr(); now != before {
		n.log.Printf(journal.State, 0, "the address is now %s", n.ip)
		logger.Info("moved to a new address", zap.String("device", d.name), zap.Stringer("netlink", now))
	}
}

func (n *network) close() {
	if n.netlink != nil {
		n.netlink.Close()
	}
}
