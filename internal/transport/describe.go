package transport

import (
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// QuerySize is the size of a QueryDevice request. The reply repeats it, and goes
// on with a [Result].
const QuerySize = 8

// Describe fills in the journal's entry for a frame. It takes any bytes.
func Describe(entry *journal.Entry) {
	if len(entry.Data) < HeaderSize {
		return
	}
	header, payload := parseHeader(entry.Data), entry.Data[HeaderSize:]
	isReply := entry.Kind == journal.Answer
	entry.Command = header.Type.String()
	switch {
	case header.Type == Ack:
		entry.Result = header.State.Error()
	case header.Type == Packet && len(payload) >= packet.HeaderSize:
		p := packet.ParseHeader(payload)
		entry.Command += " " + p.Cmd.String()
		if p.Cmd.IsAnswer() {
			entry.Result = p.Status.String()
		}
	case header.Type == Marshaller && len(payload) >= CallHeaderSize:
		call, _ := ParseCall(payload) // its header is all that is named
		entry.Command += " " + call.Method.String()
		if isReply {
			entry.Result = call.Result.Error()
		}
	case header.Type == QueryDevice && isReply && len(payload) >= QuerySize+4:
		entry.Result = Result(le.Uint32(payload[QuerySize:])).Error()
	}
}
