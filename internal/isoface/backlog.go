package isoface

import (
	"slices"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/s7fault"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// maxBacklog is how many requests of one client can wait. Past it, the client is
// not read from.
const maxBacklog = 16

// waiting is a request that a slow CPU or a fault holds back. The client is still
// read meanwhile, so one that gives up and leaves does not keep its connection to the CPU.
type waiting struct {
	pdu    []byte
	effect fault.Effect
	begun  bool
}

// submit takes a PDU, and ends its request in the outbox now or later.
func (c *client) submit(pdu []byte) {
	request := s7.Parse(pdu)
	c.effect = fault.Effect{}
	if c.Faults.Armed(fault.S7) {
		op := s7fault.Operation(&request, c.station.Address)
		op.On = fault.S7
		c.effect = c.Faults.Check(op)
	}
	if len(c.backlog) == 0 && c.effect.Delay == 0 && c.station.ResponseTime == 0 {
		c.carryOut(&request, &c.effect)
		return
	}
	c.backlog = append(c.backlog, &waiting{pdu: slices.Clone(pdu), effect: c.effect})
	c.advance()
}

// advance works through the backlog until a request has to wait.
func (c *client) advance() {
	for len(c.backlog) > 0 && !c.timer.Running() && !c.delay.Running() {
		switch first := c.backlog[0]; {
		case first.effect.Delay > 0:
			c.delay.Start(c.Core, &first.effect, first.effect.Delay, c.advance)
			first.effect.Delay = 0
		case !first.begun && c.station.ResponseTime > 0:
			first.begun = true
			c.timer.Start(c.station.ResponseTime)
		default:
			c.backlog = slices.Delete(c.backlog, 0, 1)
			c.carryOut(new(s7.Parse(first.pdu)), &first.effect)
		}
	}
}

func (c *client) carryOut(request *s7.Request, effect *fault.Effect) {
	defer c.out.Settle()
	switch effect.Kind {
	case fault.Ignore:
		return
	case fault.Leave:
		c.station.leave(c.Core, effect)
		return
	case fault.EmptyCOTP:
		c.send(tpdu{kind: typeData, header: []byte{0}})
	}
	c.answer = c.session.Answer(request, s7fault.Of(request, s7.Error(effect.Code), effect), c.answer[:0])
	if why := c.session.Refusal(); why != "" {
		c.log.Printf(journal.Note, c.number, "%s", why)
	}
	if effect.Kind == fault.Corrupt {
		effect.Flip(c.answer, s7fault.HeaderSize)
	}
	c.courier.Deliver(c.answer, effect)
}

// sendPDU sends an answer in as many parts as the TPDU size demands.
func (c *client) sendPDU(rest []byte) {
	c.packets = c.packets[:0]
	for room := c.call.tpduSize - dataHeaderSize; len(rest) > room; rest = rest[room:] {
		c.pack(tpdu{kind: typeData, header: []byte{0}, data: rest[:room]})
	}
	c.pack(tpdu{kind: typeData, header: []byte{lastPart}, data: rest})
	c.out.Add(c.packets)
}

func (c *client) send(t tpdu) {
	c.packets = c.packets[:0]
	c.pack(t)
	c.out.Add(c.packets)
}

func (c *client) pack(t tpdu) {
	start := len(c.packets)
	c.packets = t.appendPacket(c.packets)
	c.log.Frame(journal.Answer, c.number, c.packets[start:])
}
