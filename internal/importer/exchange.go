package importer

import (
	"net/netip"
	"time"

	"github.com/netx-sim/netx-sim/internal/tcptrace"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

type ending uint8

const (
	pending ending = iota
	wasAnswered
	unanswered
	// hungUp says that the device closed the connection in place of an answer.
	hungUp
	notCaptured
)

// unknownStation stands for that of a connection whose start the capture lacks.
const unknownStation = -1

// exchange is a request with what became of it, in terms that all protocols share.
type exchange struct {
	conversation *conversation
	connection   *tcptrace.Connection
	ticket       ticket
	packet       int
	asked        time.Time
	request      []byte
	op           fault.Operation

	ending ending
	took   time.Duration
	// isInDoubt says that the answer may lie in a gap of the capture.
	isInDoubt bool
	// code names the error, as a fault's key does.
	code string
	// oddity is an effect, with its keys, that makes an answer like this one.
	oddity fault.Rule
	// isTaken says that it is too late to change any of this.
	isTaken bool
	// isAbsent says that the gateway found no station.
	isAbsent bool
	// learn tells a station what the answer has shown of it.
	learn func(*station)
}

func (x *exchange) server() netip.Addr { return x.connection.Ends[1-x.ticket.client].Addr() }

// tooShort notes an answer that has only so many bytes of its data.
func (x *exchange) tooShort(bytes int) {
	x.oddity = fault.Rule{Effect: string(fault.Truncate), Bytes: bytes}
}

// sighting is memory as a request has found or left it.
type sighting struct {
	plcmodel.Value
	isWrite bool
}
