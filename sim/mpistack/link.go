package mpistack

import (
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// link is the connection to one address, with the commands that wait for it.
type link struct {
	stack   *Stack
	station *Station // nil if there is none at this address
	open    bool
	queue   []*job
	timer   *rcx.Timer   // runs while queue[0] is on the bus
	delay   mishap.Pause // runs while a fault holds it back
}

func (s *Stack) link(address int) *link {
	if s.links[address] == nil {
		l := &link{stack: s, station: s.bus.Station(address)}
		l.timer = s.bus.core.NewTimer(l.advance)
		s.links[address] = l
	}
	return s.links[address]
}

func (l *link) enqueue(j *job) {
	l.queue = append(l.queue, j)
	l.advance()
}

// advance works through the queue until a command has to wait.
func (l *link) advance() {
	for len(l.queue) > 0 && !l.timer.Running() && !l.delay.Running() {
		j := l.queue[0]
		var wait time.Duration
		switch {
		case j.effect.Delay > 0:
			l.delay.Start(l.stack.bus.core, &j.effect, j.effect.Delay, l.advance)
			j.effect.Delay = 0
		case !j.sent:
			j.sent = true
			j.result, wait = l.send(j)
		default:
			l.queue = slices.Delete(l.queue, 0, 1)
			l.stack.finish(j, l.station)
		}
		if wait > 0 {
			l.timer.Start(wait)
		}
	}
}

// send decides how the command fares on the bus, and how long that takes.
func (l *link) send(j *job) (netlink.Code, time.Duration) {
	s, wasOpen := l.stack, l.open
	s.disturb(l.station, &j.effect)
	code := l.connect(j)
	if !s.bus.realistic || j.effect.Kind == fault.Ignore {
		return code, 0
	}
	switch {
	case code == netlink.ConNA, code == netlink.ConUE, code == netlink.ConTO:
		return code, stationTimeout
	case code != netlink.OK, !wasOpen && !l.open:
		return code, 0
	case j.Op == netlink.Disconnect:
		return code, s.bus.occupy(s.parameters.shortTime(1))
	case l.station.ResponseTime > stationTimeout:
		return netlink.ConUE, stationTimeout
	}
	size := j.Size
	if j.Op == netlink.Status {
		size = 2
	}
	wire := s.parameters.accessTime(size, j.Op == netlink.Write)
	if !wasOpen {
		wire += s.parameters.shortTime(framesPerConnect)
	}
	return code, s.bus.occupy(wire) + l.station.ResponseTime
}

// connect opens or closes the link as the command needs it.
func (l *link) connect(j *job) netlink.Code {
	switch s := l.stack; {
	case j.effect.Code != 0:
		return netlink.Code(j.effect.Code)
	case j.effect.Kind == fault.Ignore:
	case j.Op == netlink.Disconnect:
		l.close()
	case !s.inRing():
		return netlink.ConDS
	case !s.reaches(l.station):
		return netlink.ConNA
	case l.open:
	case s.openLinks == s.parameters.Links:
		return netlink.ConSE
	default:
		l.open = true
		s.openLinks++
	}
	return netlink.OK
}

func (l *link) close() {
	if l.open {
		l.open = false
		l.stack.openLinks--
	}
}

// abort ends the link and all its commands, because the bus has gone off.
func (l *link) abort() {
	l.timer.Stop()
	l.delay.Stop()
	l.close()
	for _, j := range l.queue {
		j.result = netlink.ConDS
		l.stack.finish(j, l.station)
	}
	l.queue = nil
}
