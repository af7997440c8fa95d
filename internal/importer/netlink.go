package importer

import (
	"bytes"
	"encoding/binary"

	"github.com/netx-sim/netx-sim/internal/fdl"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/tcptrace"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// netlinkSize is as [isoface.PacketSize]. A message has no mark, so one that does not
// follow another must look like a known one.
func netlinkSize(start []byte, isAligned bool) int {
	if len(start) < netlink.HeaderSize {
		return 0
	}
	m := netlink.Message(start)
	isRequest := takes(m.Receiver(), m.Command()) && m.Answers() == 0 && m.Result() == 0
	isAnswer := takes(m.Sender(), m.Answers()) && m.Command() == 0
	isIndication := m.Sender() == netlink.FDLTask && takes(m.Sender(), m.Command()) && m.Answers() == 0
	if isAligned || isRequest || isAnswer || isIndication {
		return m.Size()
	}
	return -1
}

func takes(task byte, command netlink.Command) bool {
	isMPI := command >= netlink.AccessDB && command <= netlink.AccessTimer || command == netlink.CloseLink
	return task == netlink.MPITask && isMPI || task == netlink.FDLTask && fdl.IsCommand(command)
}

// netlinkTalk follows the MPI task, and the PDUs in libnodave's tunnel.
type netlinkTalk struct{ conversation }

func (c *netlinkTalk) Take(e tcptrace.Event) {
	switch m := netlink.Message(e.Data); {
	case e.Kind != tcptrace.Frame:
		c.interrupt(e)
	case m.Receiver() == netlink.MPITask && m.Command() != 0:
		c.request(e, m)
	case m.Sender() == netlink.MPITask && m.Answers() != 0:
		c.answer(e, m)
	case m.Sender() == netlink.FDLTask && m.Answers() != 0:
		c.confirmation(e, m)
	case m.Receiver() == netlink.FDLTask, m.Sender() == netlink.FDLTask:
		station, payload := fdl.Payload(m)
		if part := fdl.Part(payload); part != nil {
			c.join(e.Side, station, part, false)
		} else if part := fdl.PDU(payload); part != nil && station <= netlink.MaxStation {
			c.takePDU(e, c.join(e.Side, station, part, true), fault.Operation{On: fault.MPI, Face: "tunnel", Station: station})
		}
	}
}

func (c *netlinkTalk) request(e tcptrace.Event, m netlink.Message) {
	r, code := m.Request()
	if code != netlink.OK { // the simulator refuses it too, without a fault
		c.unfollowed++
		return
	}
	op := fault.Operation{On: fault.MPI, Face: "netlink", Op: string(r.Op), Station: r.Station, At: r.At, Size: r.Size}
	c.ask(e, ticket{client: e.Side, number: int(m.Number())}, &exchange{request: m, op: op})
}

func (c *netlinkTalk) answer(e tcptrace.Event, m netlink.Message) {
	t, echo := ticket{client: 1 - e.Side, number: int(m.Number())}, m[netlink.HeaderSize:min(len(m), netlink.TelegramSize)]
	hasCommand := func(x *exchange) bool { return netlink.Message(x.request).Command() == m.Answers() }
	x := c.answered(e, t, func(x *exchange) bool { return hasCommand(x) && bytes.HasPrefix(x.request[netlink.HeaderSize:], echo) })
	if x == nil && (m.Result() != netlink.OK || m.Answers() == netlink.GetStatus || m.Answers() == netlink.CloseLink) {
		x = c.answered(e, t, hasCommand)
	}
	switch {
	case x == nil:
		c.stray(e)
	case m.Result() != netlink.OK:
		x.fail(m.Result())
	case x.op.Op == string(netlink.Status) && len(m.Data()) == 2:
		mode := plcmodel.Mode(min(binary.LittleEndian.Uint16(m.Data()), uint16(plcmodel.Unknown)))
		x.learn = func(s *station) { s.sawMode(mode, x.asked) }
	case x.op.Size > 0:
		seen := sighting{plcmodel.Value{Address: plcmodel.Address{Location: x.op.At}, Data: m.Data()}, x.op.Op == string(netlink.Write)}
		if seen.isWrite {
			seen.Data = netlink.Message(x.request).Data()
		}
		x.takeSighting(seen)
	}
}

func (x *exchange) takeSighting(seen sighting) {
	size := len(seen.Data)
	if size > 0 && size < x.op.Size {
		x.tooShort(size)
	}
	x.learn = func(s *station) {
		if s.reach(x.op.At, x.op.Size); size == 0 || size > x.op.Size {
			s.plant.omitted.add(1, wrongSize)
		} else if size == x.op.Size {
			s.saw(seen, x.asked)
		}
	}
}

// confirmation takes the gateway's word that a frame has not reached its station.
func (c *netlinkTalk) confirmation(e tcptrace.Event, m netlink.Message) {
	station, isFailure := fdl.Undelivered(m)
	var latest *exchange
	for t, exchanges := range c.waiting {
		if x := exchanges[len(exchanges)-1]; t.isPDU && t.station == station && (latest == nil || x.packet > latest.packet) {
			latest = x
		}
	}
	if isFailure && latest != nil {
		c.answered(e, latest.ticket, func(*exchange) bool { return true }).fail(m.Result())
	}
}

func (x *exchange) fail(code netlink.Code) {
	x.code, x.isAbsent = code.String(), code == netlink.ConNA
}
