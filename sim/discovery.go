package sim

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/netident"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// netIdentWindow is how long after power-up a device with a static address answers
// NetIdent (Netlink-MPI manual 1.1).
const netIdentWindow = 3 * time.Minute

var errWindowClosed = errors.New("the address is static and three minutes have passed since power-up")

// discovery is the NetIdent responder that all devices share.
type discovery struct {
	responder *netident.Responder // nil while off
}

// startDiscovery runs once all devices are built.
func (s *Simulator) startDiscovery() (err error) {
	port := s.options.NetIdentPort
	if port == Off {
		return nil
	}
	config := netident.Config{Journal: s.Journal()}
	for _, d := range s.devices {
		config.Devices = append(config.Devices, &discoverable{Device: d})
	}
	s.discovery.responder, err = netident.Listen(netip.AddrPortFrom(s.hostFor(netip.Addr{}), uint16(port)), config)
	if err != nil {
		return &ListenError{Device: "all devices", Face: "netident", Err: err}
	}
	return nil
}

// close also takes a discovery that never started.
func (d *discovery) close() error {
	if d.responder == nil {
		return nil
	}
	return d.responder.Close()
}

// NetIdentAddr returns the host:port of the NetIdent responder, or "" if it is off.
func (s *Simulator) NetIdentAddr() string {
	if s.discovery.responder == nil {
		return ""
	}
	return s.discovery.responder.Addr().String()
}

// discoverable is a device as NetIdent sees it.
type discoverable struct {
	*Device
	// given is the address of the last Set IP. It counts while the network has an
	// assignedIP, and differs from that only where the device must not move.
	given netip.Addr
}

// Identify implements [netident.Device].
func (d *discoverable) Identify() (netident.Identity, error) {
	d.core.Lock()
	defer d.core.Unlock()
	n, id := &d.network, d.plan.Identity
	ip := n.ip()
	if n.assignedIP.IsValid() {
		ip = cmp.Or(d.given, ip)
	}
	return netident.Identity{
		Name: d.name, Type: *id.DeviceNumber, Serial: *d.plan.Serial, MAC: n.state.MAC, IP: ip, Switch: uint32(*id.RotarySwitch),
	}, d.whySilent()
}

// SetIP implements [netident.Device].
func (d *discoverable) SetIP(ip netip.Addr) error {
	d.core.Lock()
	defer d.core.Unlock()
	if err := d.whySilent(); err != nil {
		return err
	}
	n, assigned, host := &d.network, ip, d.simulator.hostFor(ip)
	if !ip.IsLoopback() && host != d.simulator.hostFor(n.ip()) {
		assigned = n.ip() // keeps the listeners on the device's own loopback address
	} else if err := n.checkRoomOn(host); err != nil {
		return err
	}
	d.given, n.assignedIP = ip, assigned
	n.log.Printf(journal.State, 0, "the address is %s until the power goes", ip)
	d.refresh()
	return nil
}

func (d *discoverable) whySilent() error {
	switch n := &d.network; {
	case n.state.Phase != rcx.Running && n.state.Phase != rcx.BootLoader:
		return fmt.Errorf("the phase is %q", n.state.Phase)
	case n.staticIP().IsValid() && d.core.Now().Sub(n.poweredAt) >= netIdentWindow:
		return errWindowClosed
	}
	return nil
}

// checkRoomOn tries the faces' ports on host, so that a move that would fail is
// refused before it has cost the device its listeners and clients.
func (n *network) checkRoomOn(host netip.Addr) error {
	for _, p := range n.ports {
		now := p.server.Addr()
		if now.Addr() == host {
			continue
		}
		probe, err := net.ListenTCP("tcp4", net.TCPAddrFromAddrPort(netip.AddrPortFrom(host, now.Port())))
		if err != nil {
			return fmt.Errorf("%s cannot move: %w", p.name, err)
		}
		_ = probe.Close()
	}
	return nil
}
