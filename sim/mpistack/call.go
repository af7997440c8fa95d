package mpistack

import (
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/fault"
)

// Call is for a client that speaks to a station itself, with the task only carrying
// its frames. The exchange takes its turn, its time and its faults as a command does.
// op.Op "disconnect" closes the link.
//
// done runs once, on the core: before Call returns, or later. code is as in msg.f,
// and effect is valid only during the call.
func (s *Stack) Call(op fault.Operation, done func(code uint8, effect *fault.Effect)) {
	s.countRequest()
	request := netlink.Request{Op: netlink.Op(op.Op), Station: op.Station, At: op.At, Size: op.Size}
	if code := s.room(request); code != netlink.OK {
		done(uint8(code), &fault.Effect{})
		return
	}
	j := s.newJob(request)
	j.done = done
	s.dispatch(j, op.Face)
}

// Reach returns the code with which a station can be called now: 0 if it would answer.
func (s *Stack) Reach(station int) uint8 {
	switch {
	case !s.inRing():
		return uint8(netlink.ConDS)
	case !s.reaches(s.bus.Station(station)):
		return uint8(netlink.ConNA)
	}
	return 0
}

// Parameters returns the settings in use, with the defaults filled in.
func (s *Stack) Parameters() Parameters { return s.parameters }

func (s *Stack) countRequest() {
	if s.channel != nil {
		s.channel.CountRequest()
	}
}
