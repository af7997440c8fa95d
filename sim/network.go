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
func (d *Device) addr(face string) string {
	for _, p := range d.machine().network.ports {
		if p.name == face {
			return p.server.Addr().String()
		}
	}
	return ""
}

// listen opens the faces of a device that has just been switched on for the first
// time, so that a static address in its flash is known.
func (d *machine) listen() error {
	s, n, p := d.world, &d.network, d.plan
	d.core.Lock()
	defer d.core.Unlock()
	for _, f := range faces {
		number := f.port(s.options)
		if number == Off {
			continue
		}
		log := s.options.Journal.Source(d.name, f.name, f.describe)
		place := claim{s.options.hostFor(n.ip()), f.name}
		server, err := tcpserver.Listen(s.ports.next(place, number), tcpserver.Config{
			Serve: f.open(d, log), MaxConnections: p.MaxConnections, IdleTimeout: p.IdleTimeout, Clock: s.options.Clock, Log: log,
			Faults: d.faults, Face: f.name,
		})
		if err != nil {
			return &ListenError{Device: d.name, Face: f.name, Err: err}
		}
		s.ports.note(place, server.Addr().Port())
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
func (d *machine) followNetwork() {
	n := &d.network
	for _, p := range n.ports {
		if phase := n.state.Phase; phase == rcx.Off || !n.ip().IsValid() || p.needsFirmware && phase != rcx.Running {
			p.server.Down()
		} else {
			d.bringUp(p)
		}
	}
}

func (d *machine) bringUp(p port) {
	n, logger, before := &d.network, d.world.options.Logger, p.server.Addr()
	if err := p.server.Up(d.world.options.hostFor(n.ip())); err != nil {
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

// setPlugged runs on the core.
func (n *network) setPlugged(plugged bool) {
	n.unplugged = !plugged
	for _, p := range n.ports {
		p.server.SetPlugged(plugged)
	}
}
