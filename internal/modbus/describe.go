package modbus

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim/journal"
)

// Describe decodes an entry of the journal that holds a frame.
func Describe(entry *journal.Entry) {
	if frame, _ := Next(entry.Data); frame != nil && frame.IsModbus() {
		DescribePDU(entry, int(frame.Unit()), frame.PDU())
	}
}

// DescribePDU fills in an entry from a PDU of at least one byte.
func DescribePDU(entry *journal.Entry, station int, pdu []byte) {
	f := Function(pdu[0] &^ ExceptionFlag)
	entry.Op, entry.Station = f.Op(), &station
	if entry.Kind != journal.Answer {
		if r, refusal := ParseRequest(pdu); refusal == 0 {
			r.Describe(entry)
		}
		return
	}
	switch entry.Result = "OK"; {
	case pdu[0]&ExceptionFlag != 0:
		entry.Result = Exception(pdu[len(pdu)-1]).Error()
	case f.Reads():
		entry.Size = max(len(pdu)-2, 0)
	case f.Writes() && len(pdu) == 5:
		span, _, _ := cutSpan(pdu[1:])
		if f.IsSingle() {
			span.Count = 1
		}
		Request{Function: f, Write: span}.Describe(entry)
	}
}

// Describe names what the request writes, or else what it reads, counting from 1.
func (r Request) Describe(entry *journal.Entry) {
	f, span := r.Function, r.Read
	if f.Writes() {
		span = r.Write
	}
	if entry.Op = f.Op(); span.Count > 0 {
		entry.Address, entry.Size = fmt.Sprintf("%s%d", f.Area(), span.Address+1), f.Area().Size(span.Count)
	}
}
