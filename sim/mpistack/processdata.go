package mpistack

import (
	"time"

	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// Mapping ties a part of a process image to PLC memory.
type Mapping struct {
	// Input is set if the data flows from the PLC to the host.
	Input bool
	// Offset and Length are bytes of the image.
	Offset, Length int
	Station        int
	At             plcmodel.Location
}

func (s *Stack) span(input bool) rcx.Span {
	from, to := -1, 0
	for _, m := range s.config.IO {
		if m.Input != input {
			continue
		}
		if from < 0 || m.Offset < from {
			from = m.Offset
		}
		to = max(to, m.Offset+m.Length)
	}
	from = max(from, 0)
	return rcx.Span{Offset: from, Length: to - from}
}

// Exchange implements [rcx.Stack]. Outputs go first, so that a loop through the
// PLC closes within one cycle. Inputs that cannot be had keep their last value.
func (s *Stack) Exchange(output, input []byte) time.Duration {
	wire := s.move(false, output) + s.move(true, input)
	if !s.bus.realistic {
		return 0
	}
	return s.bus.occupy(wire)
}

func (s *Stack) move(input bool, image []byte) (wire time.Duration) {
	for _, m := range s.config.IO {
		station := s.bus.Station(m.Station)
		if m.Input != input || !s.reaches(station) || !input && station.WriteProtected {
			continue
		}
		access, piece := station.CPU.Write, s.parameters.MaxWrite
		if input {
			access, piece = station.CPU.Read, netlink.MaxRead
		}
		if access(m.At, image[m.Offset:][:m.Length]) != nil {
			continue
		}
		for left := m.Length; left > 0; left -= piece {
			wire += s.parameters.accessTime(min(left, piece), !input)
		}
	}
	return wire
}
