package scenario

import (
	"fmt"
	"net/mail"
	"net/netip"
	"slices"
)

const (
	// The Ethernet port of a CPU 651 has a slot number beyond those of the rack.
	lastSlot, cpuEthernetSlot = 16, 0xFE
	maxMailText               = 254
)

func (r *resolver) checkModbusChannel(c ModbusChannel, at path, nodes nodeClaims) {
	for i, peer := range c.Peers {
		key := at.With("peer", i, "ip")
		if r.checkHostIP(key, peer.IP) {
			if node, found := nodes["ip "+peer.IP]; found {
				r.Addf(key, "the ip %s is that of the modbus_node %s", peer.IP, quote(r.out.ModbusNodes[node].Name))
			} else if slices.ContainsFunc(c.Peers[:i], func(other ModbusPeer) bool { return other.IP == peer.IP }) {
				r.Addf(key, "the ip %s is taken by another peer of this channel", peer.IP)
			}
		}
		r.checkEndpoint(at.With("peer", i), "tcp", peer.TCP)
	}
	r.checkSlots(c, at)
	r.checkPlus(c.Plus, at.With("plus"), nodes)
	r.checkMail(c.Mail, at.With("mail"))
}

func (r *resolver) checkEndpoint(at path, key, text string) {
	if addr, err := netip.ParseAddrPort(text); err != nil || addr.Port() == 0 || addr.Addr().IsUnspecified() {
		r.Addf(at.With(key), `%s is %s; it must be an IP address and a port, such as "127.0.0.1:5020"`, key, quote(text))
	}
}

func (r *resolver) checkSlots(c ModbusChannel, at path) {
	if c.EthernetSlot > lastSlot && c.EthernetSlot != cpuEthernetSlot {
		r.Addf(at.With("ethernet_slot"), "ethernet_slot is %d; it must be 1 to %d, or 0xFE for the port on the CPU", c.EthernetSlot, lastSlot)
	}
	if c.SymaxSlot != 0 && c.SymaxSlot == c.EthernetSlot {
		r.Addf(at.With("symax_slot"), "slot %d holds the Ethernet module already", c.SymaxSlot)
	}
	if slot := c.Plus.Slot; slot != 0 && (slot == c.EthernetSlot || slot == c.SymaxSlot) {
		r.Addf(at.With("plus", "slot"), "slot %d holds another module already", slot)
	}
}

func (r *resolver) checkPlus(p ModbusPlus, at path, nodes nodeClaims) {
	if p.Address == 0 && p.Slot+len(p.GlobalInputs)+len(p.SpecificOutputs)+len(p.SpecificInputs) > 0 {
		r.Addf(at.With("address"), "a Modbus Plus port needs an address, from 1 to 64")
	}
	for _, kind := range []string{"route ", "bridge "} {
		if node, found := nodes[fmt.Sprint(kind, []int{p.Address})]; found {
			r.Addf(at.With("address"), "address %d is taken by the plus_route of the modbus_node %s", p.Address, quote(r.out.ModbusNodes[node].Name))
		}
	}
}

func (r *resolver) checkMail(m ModbusMail, at path) {
	if m.Server != "" || m.User != "" || len(m.Headers) > 0 {
		r.checkEndpoint(at, "server", m.Server)
	}
	for i, header := range m.Headers {
		at := at.With("header", i)
		r.checkMailbox(at.With("from"), header.From)
		if len(header.To) == 0 {
			r.Addf(at.With("to"), `a header needs a recipient, as in to = ["service@plant.example"]`)
		}
		for k, to := range header.To {
			r.checkMailbox(at.With("to", k), to)
		}
		r.checkText(at, "subject", header.Subject, maxMailText)
	}
}

func (r *resolver) checkMailbox(at path, text string) {
	if address, err := mail.ParseAddress(text); err != nil || address.Address != text || len(text) > maxMailText {
		r.Addf(at, `%s is no plain mail address, such as "plc@plant.example"`, quote(text))
	}
}
