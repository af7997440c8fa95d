package modbusstack

import (
	"cmp"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/modbus"
)

// Function 43 is section 6.21 of the Modbus application protocol.
const (
	readDeviceID = 0x0E
	// The read codes: a stream of the first three objects, and one object alone.
	basicStream, oneObject = 1, 4
	basicObjects           = 3
	// conformity is regular identification, as a stream and one by one.
	conformity  = 0x82
	moreFollows = 0xFF

	offMore, offNext, offCount = 4, 5, 6
)

func (r *run) objects() []string {
	c := &r.settings
	return []string{
		cmp.Or(body.Text(c.Vendor[:]), "netx-sim"), cmp.Or(body.Text(c.ProductCode[:]), r.Firmware().Name), cmp.Or(body.Text(c.Revision[:]), "2.6"),
		body.Text(c.URL[:]), body.Text(c.Product[:]), body.Text(c.Model[:]), body.Text(c.Application[:]),
	}
}

func (r *run) identify(b, pdu []byte) []byte {
	switch {
	case len(pdu) < 2 || pdu[1] != readDeviceID:
		return modbus.IllegalFunction.Append(b, modbus.Identify)
	case len(pdu) != 4 || pdu[2] < basicStream || pdu[2] > oneObject:
		return modbus.IllegalValue.Append(b, modbus.Identify)
	}
	objects, code, first := r.objects(), pdu[2], int(pdu[3])
	if code == basicStream {
		objects = objects[:basicObjects]
	}
	switch known := first < len(objects) && objects[first] != ""; {
	case code == oneObject && !known:
		return modbus.IllegalAddress.Append(b, modbus.Identify)
	case code == oneObject:
		objects = objects[:first+1]
	case !known:
		first = 0
	}
	answer := []byte{byte(modbus.Identify), readDeviceID, code, conformity, 0, 0, 0}
	for id := first; id < len(objects) && answer[offMore] == 0; id++ {
		if text := objects[id]; len(answer)+2+len(text) > modbus.MaxPDU && text != "" {
			answer[offMore], answer[offNext] = moreFollows, byte(id)
		} else if text != "" {
			answer = append(append(answer, byte(id), byte(len(text))), text...)
			answer[offCount]++
		}
	}
	return append(b, answer...)
}
