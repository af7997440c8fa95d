package sim

import (
	"cmp"
	"net/netip"
	"time"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mpistack"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// network is a device's Ethernet side. After the start, the core guards it.
type network struct {
	stack      *mpistack.Stack
	scenarioIP netip.Addr // not valid for "none"
	assignedIP netip.Addr // by NetIdent, until the power goes
	unplugged  bool       // the Ethernet cable
	poweredAt  time.Time
	state      rcx.State
	ports      []port
	log        *journal.Source
}

// port is a face that listens.
type port struct {
	face
	server *tcpserver.Server
}

// staticIP is the address that the device has after a power-up, if it has one.
func (n *network) staticIP() netip.Addr { return cmp.Or(n.stack.StaticIP(), n.scenarioIP) }

func (n *network) ip() netip.Addr { return cmp.Or(n.assignedIP, n.staticIP()) }

// addr returns where a face listens, or "" if it is off.
func (n *network) addr(face string) string {
	for _, p := range n.ports {
		if p.name == face {
			return p.server.Addr().String()
		}
	}
	return ""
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
func (s *Simulator) claim(host netip.Addr, face string, port int) netip.AddrPort {
	if s.taken[claimed{host, face}] {
		port = 0
	}
	s.taken[claimed{host, face}] = true
	return netip.AddrPortFrom(host, uint16(port))
}

type claimed struct {
	host netip.Addr
	face string
}

// listen opens the faces of a device that has just been switched on for the first
// time, so that a static address in its flash is known.
func (d *Device) listen() error {
	s, n, p := d.simulator, &d.network, d.plan
	d.core.Lock()
	defer d.core.Unlock()
	for _, f := range faces {
		number := f.port(s.options)
		if number == Off {
			continue
		}
		log := s.Journal().Source(d.name, f.name, f.describe)
		server, err := tcpserver.Listen(s.claim(s.hostFor(n.ip()), f.name, number), tcpserver.Config{
			Serve: f.open(d, log), MaxConnections: p.MaxConnections, IdleTimeout: p.IdleTimeout, Clock: s.options.Clock, Log: log,
			Faults: d.faults, Face: f.name,
		})
		if err != nil {
			return &ListenError{Device: d.name, Face: f.name, Err: err}
		}
		n.ports = append(n.ports, port{face: f, server: server})
	}
	d.followNetwork()
	return nil
}

// enter follows the kernel into a new state.
func (n *network) enter(state rcx.State, now time.Time) {
	switch {
	case state.Phase == rcx.Off:
		n.assignedIP, n.poweredAt = netip.Addr{}, time.Time{}
	case n.poweredAt.IsZero():
		n.poweredAt = now
	}
	n.state = state
}

// followNetwork keeps each face up while the device has power and an address.
func (d *Device) followNetwork() {
	n := &d.network
	for _, p := range n.ports {
		if phase := n.state.Phase; phase == rcx.Off || n.unplugged || !n.ip().IsValid() || p.needsFirmware && phase != rcx.Running {
			p.server.Down()
		} else {
			d.bringUp(p)
		}
	}
}

func (d *Device) bringUp(p port) {
	n, logger, before := &d.network, d.simulator.options.Logger, p.server.Addr()
	if err := p.server.Up(d.simulator.hostFor(n.ip())); err != nil {
		n.log.Printf(journal.Note, 0, "%s cannot listen: %v", p.name, err)
		logger.Error("cannot listen", zap.String("device", d.name), zap.String("face", p.name), zap.Error(err))
	} else if now := p.server.Addr(); now != before {
		n.log.Printf(journal.State, 0, "%s has moved to %s", p.name, now.Addr())
		logger.Info("moved to a new address", zap.String("device", d.name), zap.Stringer(p.name, now))
	}
}

func (n *network) close() {
	for _, p := range n.ports {
		p.server.Close()
	}
}
