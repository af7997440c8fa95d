package importer

import (
	"bytes"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/internal/tcptrace"
	"github.com/netx-sim/netx-sim/sim/fault"
)

// ticket is what an answer has in common with its request.
type ticket struct {
	client, station, number int
	isPDU                   bool
}

// conversation pairs the requests and answers of one connection.
type conversation struct {
	plant   *plant
	waiting map[ticket][]*exchange
	// parts holds the start of a PDU, for each side and station.
	parts map[[2]int][]byte
	// lastAnswered is the packet of the latest request that has got its answer.
	lastAnswered int
	isClosed     bool
	// latest is the exchange that latestAnswer has ended.
	latest       *exchange
	latestAnswer []byte
	// unfollowed counts the requests whose answers are of no interest.
	unfollowed int
}

func newConversation(p *plant) conversation {
	return conversation{plant: p, waiting: map[ticket][]*exchange{}, parts: map[[2]int][]byte{}}
}

func (c *conversation) ask(e tcptrace.Event, t ticket, x *exchange) {
	x.conversation, x.connection, x.ticket, x.packet, x.asked = c, e.Connection, t, e.Packet, e.Time
	if c.plant.enqueue(x) {
		c.waiting[t] = append(c.waiting[t], x)
	}
}

// answered returns the request that fits an answer, or nil. Many clients give every
// request the same number, and repeat one after a timeout, so the latest is taken.
func (c *conversation) answered(e tcptrace.Event, t ticket, fits func(*exchange) bool) *exchange {
	for _, x := range slices.Backward(c.waiting[t]) {
		if fits(x) {
			c.forget(x)
			x.ending, x.took, c.lastAnswered = wasAnswered, e.Time.Sub(x.asked), max(c.lastAnswered, x.packet)
			c.latest, c.latestAnswer = x, e.Data
			return x
		}
	}
	return nil
}

// stray takes an answer that fits no request.
func (c *conversation) stray(e tcptrace.Event) {
	switch x := c.latest; {
	case x == nil: // the capture has begun after the request
	case c.unfollowed > 0 && !bytes.Equal(e.Data, c.latestAnswer):
		c.unfollowed--
	case bytes.Equal(e.Data, c.latestAnswer) && !x.isTaken && x.oddity.Effect == "":
		x.oddity.Effect = string(fault.Double)
	default:
		c.plant.omitted.add(1, "answers that fit no request")
	}
}

func (c *conversation) forget(x *exchange) {
	c.waiting[x.ticket] = slices.DeleteFunc(c.waiting[x.ticket], func(other *exchange) bool { return other == x })
	if len(c.waiting[x.ticket]) == 0 {
		delete(c.waiting, x.ticket)
	}
}

// interrupt takes a gap or an end in what one side sends.
func (c *conversation) interrupt(e tcptrace.Event) {
	for key := range c.parts {
		if key[0] == e.Side {
			delete(c.parts, key)
		}
	}
	for t, exchanges := range c.waiting {
		if t.client == e.Side {
			continue
		}
		for _, x := range exchanges {
			if x.isInDoubt = x.isInDoubt || e.Kind == tcptrace.Gap; e.Kind == tcptrace.Close {
				x.ending = c.endingAtClose(x)
			}
		}
		if e.Kind == tcptrace.Close {
			delete(c.waiting, t)
		}
	}
	c.isClosed = c.isClosed || e.Kind == tcptrace.Close
}

func (c *conversation) endingAtClose(x *exchange) ending {
	switch {
	case x.isInDoubt:
		return notCaptured
	case c.isClosed: // by the client
		return unanswered
	}
	return hungUp
}

// giveUp settles a request whose answer has not come by now.
func (c *conversation) giveUp(x *exchange, now time.Time) {
	c.forget(x)
	hadTime := c.isClosed || c.lastAnswered > x.packet || now.Sub(x.asked) >= time.Second
	if x.ending = notCaptured; hadTime && !x.isInDoubt && x.connection.Heard[1-x.ticket.client] {
		x.ending = unanswered
	}
}

// maxPDU is above what any CPU agrees to.
const maxPDU = 4096

// join returns the whole PDU once its last part has come.
func (c *conversation) join(side, station int, part []byte, isLast bool) []byte {
	key := [2]int{side, station}
	pdu := slices.Concat(c.parts[key], part)
	if delete(c.parts, key); isLast {
		return pdu
	}
	if len(pdu) <= maxPDU {
		c.parts[key] = pdu
	}
	return nil
}
