package isoface

import (
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/journal"
)

var reasonNames = map[byte]string{reasonUnknownAddress: "UNKNOWN_ADDRESS", reasonCongestion: "CONGESTION"}

// Describe decodes the journal's entries of this face, each of them one packet.
func Describe(entry *journal.Entry) {
	t, err := parseTPDU(entry.Data)
	switch {
	case err != nil:
	case t.kind == typeData && t.isLastPart():
		s7.Describe(t.data, entry)
	case t.kind == typeData:
		entry.Text = "more follows"
	case t.kind == typeConnect:
		asked, _ := parseCall(t) // as far as it goes
		entry.Op, entry.Station = "connect", asked.station
	case t.kind == typeConfirm:
		entry.Op, entry.Result = "connect", "OK"
	case t.kind == typeError:
		entry.Result = "PROTOCOL_ERROR"
	case t.kind == typeDisconnect && entry.Kind == journal.Request:
		entry.Op = "disconnect"
	case t.kind == typeDisconnect && len(t.header) >= fixedHeaderSize:
		entry.Op, entry.Result = "connect", reasonNames[t.header[offReason]]
	}
}

// DescribeAt is [Describe] for a connection that leads to this station. Only the
// first packet names one.
func DescribeAt(station int) func(*journal.Entry) {
	return func(entry *journal.Entry) {
		Describe(entry)
		entry.Station = new(station)
	}
}
