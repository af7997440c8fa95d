package modbusstack

import (
	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// question is a client's request that the host has been told of.
type question struct {
	id      uint32
	request modbus.Request
	timeout *rcx.Timer
	answer  chan []byte
}

func (c *client) ask(unit uint8, request modbus.Request) modbus.Exception {
	record := omb.NewRecord(c.conn.Peer().Addr(), unit, request, c.swaps())
	id, sent := c.channel.IndicateFrom(uint32(c.socket), packet.ModbusReceive, record.Encode())
	if !sent {
		return modbus.DeviceBusy
	}
	c.asked = &question{id: id, request: request, answer: make(chan []byte, 1)}
	c.asked.timeout = c.wiring.Core.NewTimer(func() { c.giveUp("the host has not answered in time") })
	c.asked.timeout.Start(c.answerTimeout())
	c.idle.Stop()
	return 0
}

// settle ends the question, if there is one. With nil the client gets no answer.
func (c *client) settle(answer []byte) {
	q := c.asked
	if q == nil {
		return
	}
	if c.asked = nil; !c.isGone() {
		c.idle.Start(c.idleTimeout())
	}
	q.timeout.Stop()
	q.answer <- answer
}

func (c *client) giveUp(why string) {
	c.wiring.Log.Printf(journal.Note, 0, "socket %d gets exception 0x0B: %s", c.socket, why)
	c.settle(modbus.TargetSilent.Append(nil, c.asked.request.Function))
}

func (r *run) takeResponse(p packet.Packet) {
	if p.SrcID < sockets {
		if c := r.clients[p.SrcID]; c != nil && c.asked != nil && c.asked.id == p.ID {
			c.respond(p)
			return
		}
	}
	r.wiring.Log.Printf(journal.Note, 0, "the host's response is dropped: no client waits for ulSrcId %d and ulId %d", p.SrcID, p.ID)
}

func (c *client) respond(p packet.Packet) {
	request := c.asked.request
	f := request.Function
	record, whole := omb.ParseRecord(p.Data)
	switch {
	case p.Status != packet.OK:
		c.giveUp("the host answered " + p.Status.Error())
	case record.Function == uint32(f)|modbus.ExceptionFlag && record.Exception >= 1 && record.Exception <= 0xFF:
		c.settle(modbus.Exception(record.Exception).Append(nil, f))
	case !whole || record.Function != uint32(f) || len(record.Data) != responseSize(request):
		c.giveUp("the host's response has the wrong function or length")
	case f == modbus.ReadStatus:
		c.settle([]byte{byte(f), record.Data[0]})
	default:
		c.settle(request.AppendAnswer(nil, omb.Convert(f, record.Data, c.swaps())))
	}
}

func responseSize(request modbus.Request) int {
	switch f := request.Function; {
	case f == modbus.ReadStatus:
		return 1
	case f.IsSingle():
		return f.Area().Size(1)
	}
	return request.ReadSize()
}
