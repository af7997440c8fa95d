package mstrnet

import (
	"bytes"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// Route is a way through Modbus Plus: bridges, then the station, then zeros.
type Route [5]byte

func (r Route) hops() []byte { return bytes.TrimRight(r[:], "\x00") }

// trace journals a simulated wire. An entry's data is the route and the PDU.
type trace struct{ *journal.Source }

func newTrace(config *Config, face string) trace {
	return trace{config.Journal.Source(config.Device, face, func(entry *journal.Entry) {
		route := Route(entry.Data)
		hops := route.hops()
		modbus.DescribePDU(entry, int(hops[len(hops)-1]), entry.Data[len(route):])
	})}
}

func (t trace) pdu(kind journal.Kind, route Route, pdu []byte) {
	t.Frame(kind, 0, append(route[:], pdu...))
}
