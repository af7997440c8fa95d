package modbus

import "bytes"

// The PDUs that fetch and clear a Quantum's statistics: function 8, sub-function 21.
// The table follows the first after a count of two bytes; the second is echoed.
const (
	GetStatistics   = "\x08\x00\x15\x00\x03"
	ClearStatistics = "\x08\x00\x15\x00\x04"

	echo = "\x08\x00\x00"
)

// Diagnose appends the answer to function 8 of a station with these statistics.
func Diagnose(b, pdu []byte, statistics func() []uint16, reset func()) []byte {
	switch {
	case string(pdu) == GetStatistics:
		table := Bytes(statistics())
		return append(appendWords(append(b, pdu...), len(table)), table...)
	case string(pdu) == ClearStatistics:
		reset()
	case !bytes.HasPrefix(pdu, []byte(echo)):
		return IllegalFunction.Append(b, Diagnostics)
	}
	return append(b, pdu...)
}

// ParseStatistics returns the table in the answer to [GetStatistics].
func ParseStatistics(pdu []byte) ([]uint16, error) {
	if err := Diagnostics.CheckAnswer(pdu); err != nil {
		return nil, err
	}
	rest, found := bytes.CutPrefix(pdu, []byte(GetStatistics))
	if !found || len(rest) < 2 || int(be.Uint16(rest)) != len(rest)-2 {
		return nil, ErrAnswer
	}
	return Words(rest[2:]), nil
}
