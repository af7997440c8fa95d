package fdl

import (
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/s7fault"
	"github.com/netx-sim/netx-sim/sim/fault"
)

// rejections are the codes that the MPI task makes of a CPU's answer. Here the client
// sees that answer itself.
var rejections = map[netlink.Code]s7.Error{
	netlink.RejIV:   s7.Error(s7.NoSuchObject),
	netlink.RejPDU:  s7.NotProvided,
	netlink.RejOP:   s7.Error(s7.OutOfRange),
	netlink.RejHW:   s7.Error(s7.HardwareFault),
	netlink.RejMode: s7.Error(s7.AccessDenied),
}

// exchange is a PDU, or a disconnect, that waits for the bus.
type exchange struct {
	*Session
	link    *link // nil for a disconnect
	message netlink.Message
	bytes   []byte
	request s7.Request
	done    func(uint8, *fault.Effect) // finish, made once
}

func (s *Session) newExchange(m netlink.Message, l *link, pdu []byte) (x *exchange) {
	if last := len(s.spare) - 1; last < 0 {
		x = &exchange{Session: s}
		x.done = x.finish
	} else {
		x, s.spare = s.spare[last], s.spare[:last]
	}
	x.link, x.message, x.bytes = l, append(x.message[:0], m...), append(x.bytes[:0], pdu...)
	return x
}

func (x *exchange) ask() {
	x.request = s7.Parse(x.bytes)
	x.start(s7fault.Operation(&x.request, int(x.message.Body()[offStation])))
}

func (x *exchange) start(op fault.Operation) {
	op.Face = "tunnel"
	x.Stack.Call(op, x.done)
}

func (x *exchange) finish(result uint8, effect *fault.Effect) {
	code := netlink.Code(result)
	switch rejection := rejections[code]; {
	case effect.Kind == fault.Ignore:
		x.Client.Reply(nil, nil)
	case code != netlink.OK && (rejection == 0 || x.link == nil):
		x.Client.Reply(x.confirmation(x.message, code), effect)
	case x.link == nil:
		x.confirm(x.message)
		// libnodave waits for a second frame, and does not look at it.
		x.Client.Reply(x.indication(x.message, []byte{disconnected}, nil), effect)
	default:
		x.confirm(x.message)
		x.Client.Send(x.acknowledgement(x.message))
		x.Client.Reply(x.carryOut(rejection, effect), effect)
	}
	x.spare = append(x.spare, x)
}

func (x *exchange) carryOut(rejection s7.Error, effect *fault.Effect) []byte {
	session := x.link.session
	x.pdu = session.Answer(&x.request, s7fault.Of(&x.request, rejection, effect), x.pdu[:0])
	if why := session.Refusal(); why != "" {
		x.Client.Note("%s", why)
	}
	if effect.Kind == fault.Corrupt {
		effect.Flip(x.pdu, s7fault.HeaderSize)
	}
	return x.indication(x.message, []byte{data, x.link.nextSequence()}, x.pdu)
}

// RejectionFor returns the code that a fault must have for the client to see this error.
func RejectionFor(seen s7.Error) (netlink.Code, bool) {
	for code, rejection := range rejections {
		if rejection == seen {
			return code, true
		}
	}
	return 0, false
}
