package mpistack

import (
	"time"

	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/fault"
)

// Client takes the answers to the messages that it submitted.
type Client interface {
	// Reply is called on the core, once for each message: before Submit returns, or
	// later. answer is nil if there is none. effect, unless nil, may ask to lose,
	// double or hold the answer. Both are valid only during the call.
	Reply(answer []byte, effect *fault.Effect)
}

// Port is one client's way into the task. It watches how the client keeps the
// manual's rules, which no client can keep for another.
type Port struct {
	stack *Stack
	face  string
	uses  []*use
}

// use is what a client has done with one station.
type use struct {
	station    int
	since      time.Time // of the last command
	firings    uint64    // of the device's faults, before that command
	unanswered int
	unseen     bool // the last answer cannot have reached the client yet
	linked     bool
}

// Connect returns a port for a client on the network.
func (s *Stack) Connect() *Port { return &Port{stack: s, face: "netlink"} }

// Submit takes one whole message, and keeps no reference to it. Bytes that are not
// exactly one command get no answer.
func (p *Port) Submit(message []byte, client Client) {
	if !isOneMessage(message) || netlink.Message(message).Command() == 0 {
		client.Reply(nil, nil)
		return
	}
	p.stack.countRequest()
	p.stack.submit(p, message, client)
}

// CaughtUp says that the client may have seen all answers so far.
func (p *Port) CaughtUp() {
	for _, u := range p.uses {
		u.unseen = false
	}
}

// Leave says that the client has ended its work by its own will.
func (p *Port) Leave() {
	s := p.stack
	for _, u := range p.uses {
		// After a fault, a client may be right to give up without a word.
		if u.linked && u.unanswered == 0 && s.link(u.station).open && u.firings == s.config.Faults.Firings() {
			s.config.Checker.Packet(checker.NoDisconnect, nil, "a %s client left without a Disconnect for station %d", p.face, u.station)
		}
		u.linked = false
	}
}

func (p *Port) use(station int) *use {
	for _, u := range p.uses {
		if u.station == station {
			return u
		}
	}
	p.uses = append(p.uses, &use{station: station})
	return p.uses[len(p.uses)-1]
}

// note records a command. After the task's own timeout, a client may try again.
func (p *Port) note(request netlink.Request, message []byte) *use {
	s := p.stack
	u, now := p.use(request.Station), s.bus.core.Now()
	if (u.unanswered > 0 || u.unseen) && now.Sub(u.since) < stationTimeout {
		s.config.Checker.Packet(checker.BusyStation, message,
			"a %s client sent station %d a command before it had the answer to the last", p.face, u.station)
	}
	u.since, u.firings, u.linked = now, s.config.Faults.Firings(), request.Op != netlink.Disconnect
	u.unanswered++
	return u
}

func (u *use) answered(firings uint64) {
	u.unanswered--
	u.unseen = firings == u.firings
}
