package netident

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"strings"

	"github.com/google/gopacket"

	"github.com/netx-sim/netx-sim/sim/journal"
)

// describe decodes the journal's entries. A malformed datagram stays bare; a note
// follows it.
func describe(entry *journal.Entry) {
	var m Message
	if m.DecodeFromBytes(entry.Data, gopacket.NilDecodeFeedback) != nil {
		return
	}
	entry.Command, entry.Text = m.Opcode.String(), m.Device.text(m.Flags)
	if entry.Kind == journal.Answer {
		entry.Result = m.Result.String()
	}
}

// text lists the fields that are valid.
func (id Identity) text(valid Flags) string {
	var parts []string
	add := func(flag Flags, format string, value any) {
		if valid&flag != 0 {
			parts = append(parts, fmt.Sprintf(format, value))
		}
	}
	add(HasName, "name %q", id.Name)
	add(HasType, "type %d", id.Type)
	add(HasSerial, "serial %d", id.Serial)
	add(HasMAC, "MAC %s", strings.ToUpper(net.HardwareAddr(id.MAC[:]).String()))
	add(HasIP, "IP %s", cmp.Or(id.IP, netip.IPv4Unspecified()))
	add(HasSwitch, "switch %d", id.Switch)
	return strings.Join(parts, ", ")
}
