package s7

import (
	"fmt"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/sim/journal"
)

// Describe fills in the journal's entry for a request or an answer, as far as the
// bytes make sense. Several items have their addresses or results listed, and their
// sizes added up.
func Describe(pdu []byte, entry *journal.Entry) {
	if entry.Kind == journal.Request {
		describeRequest(Parse(pdu), entry)
	} else if IsPDU(pdu) {
		describeAnswer(pdu, entry)
	}
}

func describeRequest(r Request, entry *journal.Entry) {
	entry.Op = string(r.Op)
	var addresses []string
	for i := range r.Items {
		item, address := r.Item(i), "?"
		if item.Area != 0 {
			address = item.String()
		}
		addresses = append(addresses, address)
		entry.Size += item.Size
	}
	entry.Address = strings.Join(addresses, ", ")
	if r.Op == Status && len(r.payload()) == statusRequestSize {
		entry.Text = fmt.Sprintf("list 0x%04X, index %d", be.Uint16(r.payload()), be.Uint16(r.payload()[2:]))
	}
}

func describeAnswer(pdu []byte, entry *journal.Entry) {
	params, data, whole := split(pdu)
	switch pduType := pdu[offType]; {
	case !whole:
	case pduType == typeUserData && len(params) == longParamsSize:
		entry.Op = string(services[serviceOf(params)].op)
		entry.Result = Error(be.Uint16(params[offUserError:])).String()
	case pduType == typeAck, pduType == typeAnswer:
		entry.Result = Error(be.Uint16(pdu[offError:])).String()
		if len(params) > 0 {
			describeJobAnswer(jobOp(params[0]), data, entry)
		}
	}
}

func describeJobAnswer(op Op, data []byte, entry *journal.Entry) {
	entry.Op = string(op)
	var results []string
	switch op {
	case Write:
		for _, code := range data {
			results = append(results, ItemCode(code).String())
		}
	case Read:
		for len(data) >= dataHeaderSize {
			size := dataSize(data)
			results = append(results, ItemCode(data[0]).String())
			entry.Size += size
			data = data[min(dataHeaderSize+size+size%2, len(data)):]
		}
	}
	if slices.ContainsFunc(results, func(result string) bool { return result != Success.String() }) {
		entry.Result = strings.Join(results, ", ")
	}
}
