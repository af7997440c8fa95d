package s7

import (
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// Answer is a view of what some CPU has answered.
type Answer struct {
	// Reference is that of the request.
	Reference uint16
	Error     Error

	params, data []byte
}

// Reference returns the number that the answer echoes.
func (r *Request) Reference() uint16 { return r.reference }

// ParseAnswer reports false for anything else, also for what a CPU sends unasked.
func ParseAnswer(pdu []byte) (a Answer, ok bool) {
	if !IsPDU(pdu) {
		return a, false
	}
	a.Reference = be.Uint16(pdu[offReference:])
	switch a.params, a.data, ok = split(pdu); {
	case !ok:
	case pdu[offType] == typeAck, pdu[offType] == typeAnswer:
		a.Error = Error(be.Uint16(pdu[offError:]))
	case pdu[offType] == typeUserData && len(a.params) == longParamsSize && a.params[offUserGroup]&^groupMask == directionAnswer:
		a.Error = Error(be.Uint16(a.params[offUserError:]))
	default:
		ok = false
	}
	return a, ok
}

// Outcome is what became of one item.
type Outcome struct {
	Item
	Code ItemCode
	// Data is what was read or written, or nil if it has not the item's size.
	Data []byte
	// Length is what the answer to a read states: in bytes, or as it stands if the item has failed.
	Length int
}

// Outcomes returns one for each item of the request, as far as the answer goes.
func (a Answer) Outcomes(r *Request) (outcomes []Outcome) {
	answered, written := a.data, r.data
	for i := 0; i < r.Items && len(answered) > 0; i++ {
		o := Outcome{Item: r.Item(i), Code: ItemCode(answered[0])}
		switch {
		case r.Op == Write:
			var v value
			v, written, _ = o.cutValue(written) // Parse has checked it
			o.Data, answered = v.bytes, answered[1:]
		case len(answered) < dataHeaderSize:
			return outcomes
		case o.Code != Success: // its length may be stated, but no data follows
			o.Length, answered = int(be.Uint16(answered[2:])), answered[dataHeaderSize:]
		default:
			size := dataSize(answered)
			o.Length, answered = size, answered[dataHeaderSize:]
			o.Data, answered = answered[:min(size, len(answered))], answered[min(size+size%2, len(answered)):]
		}
		if o.Code != Success || o.flaw != 0 || len(o.Data) != o.Size {
			o.Data = nil
		}
		outcomes = append(outcomes, o)
	}
	return outcomes
}

// PDUSize returns what a setup has agreed on, or 0.
func (a Answer) PDUSize() int {
	if len(a.params) != setupSize || a.params[0] != functionSetup {
		return 0
	}
	return int(be.Uint16(a.params[setupSize-2:]))
}

// statusRecords returns the whole records, if this is the first part of a status list.
func (a Answer) statusRecords(r *Request) (id uint16, records [][]byte) {
	const listHeaderSize, offRecordSize = 8, 4
	if r.Op != Status || len(r.params) != shortParamsSize || len(a.data) < dataHeaderSize+listHeaderSize {
		return 0, nil
	}
	list := a.data[dataHeaderSize:]
	size := max(int(be.Uint16(list[offRecordSize:])), 4)
	records = slices.Collect(slices.Chunk(list[listHeaderSize:], size))
	return be.Uint16(list), slices.DeleteFunc(records, func(record []byte) bool { return len(record) < size })
}

// Mode returns the CPU's mode, if the answer tells it.
func (a Answer) Mode(r *Request) (plcmodel.Mode, bool) {
	id, records := a.statusRecords(r)
	if id != listMode || len(records) == 0 {
		return 0, false
	}
	switch code := records[0][3] & 0x0F; {
	case code >= 1 && code <= 4:
		return plcmodel.Stop, true
	case code >= 5 && code <= 7:
		return plcmodel.Start, true
	case code == 8 || code == 9:
		return plcmodel.Run, true
	}
	return plcmodel.Unknown, true
}

// Identify fills in what the answer tells of the CPU.
func (a Answer) Identify(r *Request, id *Identity) {
	const moduleSize, orderCodeEnd, offVersion = 28, 22, 25
	text := func(field []byte) string { return strings.Trim(string(field), " \x00") }
	components := map[uint16]*string{1: &id.StationName, 2: &id.ModuleName, 3: &id.Plant, 5: &id.SerialNumber, 7: &id.ModuleType}
	list, records := a.statusRecords(r)
	for _, record := range records {
		switch index := be.Uint16(record); {
		case (list == listComponents || list == listOneComponent) && components[index] != nil:
			*components[index] = text(record[2:])
		case list != listModules && list != listOneModule, len(record) != moduleSize:
		case index == 1:
			id.OrderCode = text(record[2:orderCodeEnd])
		case index == 7:
			id.Firmware = [3]byte(record[offVersion:])
		}
	}
}
