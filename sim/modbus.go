package sim

import (
	"context"
	"fmt"
	"net"
	"net/netip"

	"github.com/netx-sim/netx-sim/internal/modbusclient"
	"github.com/netx-sim/netx-sim/internal/modbusface"
	"github.com/netx-sim/netx-sim/internal/mstrnet"
	"github.com/netx-sim/netx-sim/sim/modbusstack"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

var modbusKind = stackKind{(*modbusstack.Stack)(nil).Firmware, (*machine).buildModbus}

// modbusCard is the Modbus side of one device.
type modbusCard struct {
	machine  *machine
	log      *modbusface.Log
	channels []*modbusChannel
}

// modbusChannel ties a stack to its world.
type modbusChannel struct {
	*modbusCard
	settings *scenario.ModbusChannel
	stack    *modbusstack.Stack
	port     modbusPort
}

func (d *machine) buildModbus(number int) (rcx.Stack, error) {
	card, plan := d.world.nodes.admit(d), &d.plan.Channels[number]
	c := &modbusChannel{modbusCard: card, settings: &plan.Modbus}
	card.channels = append(card.channels, c)
	c.stack = modbusstack.New(modbusstack.Config{
		Parameters: plan.Modbus.Parameters, InputSize: *plan.InputSize, OutputSize: *plan.OutputSize,
		Wiring: c.wiring, Link: card.link, Listen: c.listen,
	})
	if err := c.checkReach(); err != nil || plan.Stack != "modbus" {
		return c.stack, err
	}
	return c.stack, c.reservePort(number)
}

// checkReach keeps a scenario from leading traffic off loopback, as for the listeners.
func (c *modbusChannel) checkReach() error {
	if listen := c.machine.world.options.Listen; listen.IsValid() && !listen.IsLoopback() {
		return nil
	}
	endpoints := []string{c.settings.Mail.Server}
	for _, peer := range c.settings.Peers {
		endpoints = append(endpoints, peer.TCP)
	}
	for _, text := range endpoints {
		if text != "" && !netip.MustParseAddrPort(text).Addr().IsLoopback() {
			return fmt.Errorf("modbus: %s lies beyond loopback; the simulator goes there only with a --listen that does too", text)
		}
	}
	return nil
}

func (c *modbusCard) link() (netip.Addr, bool) {
	n := &c.machine.network
	return n.ip(), n.ip().IsValid() && !n.unplugged
}

// followModbus runs on the core.
func (d *machine) followModbus() {
	for _, c := range d.world.nodes.cards[d].channels {
		c.stack.FollowLink()
	}
}

func (c *modbusChannel) wiring() mstrnet.Config {
	d, nodes, plus := c.machine, &c.machine.world.nodes, c.settings.Plus
	config := mstrnet.Config{
		Network: modbusclient.Network{Core: d.core, Log: c.log, Route: c.route, Goroutines: &nodes.connections},
		Faults:  d.faults, Journal: d.world.options.Journal, Device: d.name,
		EthernetSlot: c.settings.EthernetSlot, SymaxSlot: c.settings.SymaxSlot, Drops: nodes.drops, Mail: mailOf(c.settings.Mail),
		Plus: mstrnet.PlusPort{
			Network: nodes.plus, Slot: plus.Slot, Address: plus.Address,
			PeerCop: [3][]int{plus.GlobalInputs, plus.SpecificOutputs, plus.SpecificInputs},
		},
	}
	mac, _ := net.ParseMAC(d.plan.MAC) // the scenario has checked it
	copy(config.MAC[:], mac)
	return config
}

func mailOf(m scenario.ModbusMail) mstrnet.Mail {
	if m.Server == "" {
		return mstrnet.Mail{}
	}
	server := netip.MustParseAddrPort(m.Server)
	mail := mstrnet.Mail{Dial: dialer(server), Host: server.Addr().String(), User: m.User, Password: m.Password}
	for _, header := range m.Headers {
		mail.Headers = append(mail.Headers, mstrnet.MailHeader(header))
	}
	return mail
}

// route is the only way from an address in a packet to a socket.
func (c *modbusChannel) route(ip netip.Addr) modbusclient.Dial {
	if node := c.machine.world.nodes.byIP[ip]; node != nil {
		return node.dial
	}
	for _, peer := range c.settings.Peers {
		if netip.MustParseAddr(peer.IP) == ip {
			return dialer(netip.MustParseAddrPort(peer.TCP))
		}
	}
	return nil
}

func dialer(addr netip.AddrPort) modbusclient.Dial {
	return func(ctx context.Context) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "tcp", addr.String())
	}
}

func (d *Device) modbusChannel(number int) *modbusChannel {
	m := d.machine()
	if channels := m.world.nodes.cards[m].channels; number >= 0 && number < len(channels) {
		return channels[number]
	}
	return nil
}

// ScanMSTR is one cycle of an MBP_MSTR block on a channel that runs the Modbus stack.
// A block must stay with one channel for as long as it is enabled.
func (d *Device) ScanMSTR(channel int, block *mstr.Block) error {
	c := d.modbusChannel(channel)
	if c == nil {
		return fmt.Errorf("%s has no channel %d", d.name, channel)
	}
	c.machine.core.Lock()
	defer c.machine.core.Unlock()
	if !c.stack.Scan(block) {
		return fmt.Errorf("channel %d of %s does not run the Modbus stack now: %w", channel, d.name, packet.NotConfigured)
	}
	return nil
}
