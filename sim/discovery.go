package sim

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/netident"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// netIdentWindow is how long after power-up a device with a static address answers
// NetIdent (Netlink-MPI manual 1.1).
const netIdentWindow = 3 * time.Minute

var errWindowClosed = errors.New("the address is static and three minutes have passed since power-up")

func (s *Simulator) startDiscovery() (err error) {
	port := s.options.NetIdentPort
	if port == Off {
		return nil
	}
	address := netip.AddrPortFrom(s.options.hostFor(netip.Addr{}), uint16(port))
	if s.responder, err = netident.Listen(address, netident.Config{Journal: s.Journal()}); err != nil {
		return &ListenError{Device: "all devices", Face: "netident", Err: err}
	}
	return nil
}

func (s *Simulator) offerForDiscovery(machines []*machine) {
	if s.responder == nil {
		return
	}
	devices := make([]netident.Device, len(machines))
	for i, m := range machines {
		devices[i] = &discoverable{machine: m}
	}
	s.responder.SetDevices(devices)
}

// NetIdentAddr returns the host:port of the NetIdent responder, or "" if it is off.
func (s *Simulator) NetIdentAddr() string {
	if s.responder == nil {
		return ""
	}
	return s.responder.Addr().String()
}

// discoverable is a device as NetIdent sees it.
type discoverable struct {
	*machine
	// given is the address of the last Set IP. It counts while the network has an
	// assignedIP, and differs from that only where the device must not move.
	given netip.Addr
}

// Faults implements [netident.Faulty].
func (d *discoverable) Faults() *fault.Injector { return d.faults }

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
	n, assigned, host := &d.network, ip, d.world.options.hostFor(ip)
	if !ip.IsLoopback() && host != d.world.options.hostFor(n.ip()) {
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
	case n.unplugged:
		return errors.New("the Ethernet cable is out")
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
