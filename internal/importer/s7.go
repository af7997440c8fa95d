package importer

import (
	"slices"

	"github.com/netx-sim/netx-sim/internal/fdl"
	"github.com/netx-sim/netx-sim/internal/isoface"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/s7fault"
	"github.com/netx-sim/netx-sim/internal/tcptrace"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// s7Plus starts a PDU of the protocol that TIA Portal speaks with the S7-1200 and S7-1500.
const s7Plus = 0x72

// isoTalk follows ISO-on-TCP.
type isoTalk struct {
	conversation
	station int
}

func (c *isoTalk) Take(e tcptrace.Event) {
	if e.Kind != tcptrace.Frame {
		c.interrupt(e)
		return
	}
	called, part, isLast := isoface.Overhear(e.Data)
	if called != nil && *called <= netlink.MaxStation {
		c.station = *called
	}
	if pdu := c.join(e.Side, 0, part, isLast); len(pdu) > 0 {
		c.takePDU(e, pdu, fault.Operation{On: fault.S7, Station: c.station})
	}
}

// takePDU is given the seam, face and station by which the PDU travels.
func (c *conversation) takePDU(e tcptrace.Event, pdu []byte, way fault.Operation) {
	if answer, ok := s7.ParseAnswer(pdu); ok {
		t := ticket{1 - e.Side, way.Station, int(answer.Reference), true}
		if x := c.answered(e, t, func(*exchange) bool { return true }); x != nil {
			x.takeAnswer(answer, len(pdu))
		} else {
			c.stray(e)
		}
		return
	}
	switch r := s7.Parse(pdu); {
	case pdu[0] == s7Plus:
		c.plant.omitted.add(1, "PDUs of S7comm-plus, which the simulator does not speak")
	case (r.Op == s7.Read || r.Op == s7.Write) && r.Items == 0:
		c.unfollowed++
		c.plant.omitted.add(1, "reads and writes in a syntax that the modelled CPU refuses, such as the S7-400's DBREAD")
	case r.Op == "":
		c.unfollowed++
		c.plant.omitted.add(1, "S7 PDUs that the modelled CPU does not know, such as uploads, alarms and cyclic data")
	default:
		op := s7fault.Operation(&r, way.Station)
		op.On, op.Face = way.On, way.Face
		c.ask(e, ticket{e.Side, way.Station, int(r.Reference()), true}, &exchange{request: pdu, op: op})
	}
}

func (x *exchange) takeAnswer(answer s7.Answer, size int) {
	r := s7.Parse(x.request)
	outcomes, code := answer.Outcomes(&r), answer.Error
	differs := func(o s7.Outcome) bool { return o.Code != outcomes[0].Code }
	isMixed := slices.ContainsFunc(outcomes, differs)
	if code == 0 && len(outcomes) > 0 && !isMixed && outcomes[0].Code != s7.Success {
		code = s7.Error(outcomes[0].Code)
	}
	if code != 0 {
		x.code = nameOf(code, x.op.On)
	}
	x.takeOddity(outcomes, isMixed)
	x.learn = func(s *station) {
		if code != 0 && x.code == "" {
			s.plant.omitted.add(1, "S7 errors that no fault in libnodave's tunnel can cause")
		}
		s.pduSize = max(s.pduSize, answer.PDUSize())
		if code == 0 {
			s.longestPDU = max(s.longestPDU, size, len(x.request))
			s.learnState(answer, &r, x)
		}
		for _, o := range outcomes {
			switch {
			case o.Data != nil:
				s.saw(sighting{plcmodel.Value{Address: o.Address, Data: o.Data}, r.Op == s7.Write}, x.asked)
			case o.Code != s7.Success:
				s.sawRefusal(o, isMixed)
			case o.Area != 0 && s.reach(o.Location, o.Size) && x.oddity.Effect != string(fault.Truncate):
				s.plant.omitted.add(1, wrongSize)
			}
		}
	}
}

func (x *exchange) takeOddity(outcomes []s7.Outcome, isMixed bool) {
	if len(outcomes) == 0 || isMixed {
		return
	}
	switch first := outcomes[0]; {
	case first.Length == 0:
	case first.Code == s7.Success && first.Length < first.Size:
		x.tooShort(first.Length)
	case first.Code != s7.Success && x.op.On == fault.S7:
		x.oddity = fault.Rule{Effect: string(fault.ItemLength), Bytes: first.Length}
	}
}

func (s *station) learnState(answer s7.Answer, r *s7.Request, x *exchange) {
	answer.Identify(r, &s.identity)
	switch mode, isTold := answer.Mode(r); {
	case isTold:
		s.sawMode(mode, x.asked)
	case r.Op == s7.Stop:
		s.switched(plcmodel.Run, plcmodel.Stop)
	case r.Op == s7.Start:
		s.switched(plcmodel.Stop, plcmodel.Run)
	}
}

// nameOf returns the word for a fault's key error on this seam, or "" if it has none.
func nameOf(code s7.Error, seam fault.Seam) string {
	if seam == fault.MPI {
		if rejection, ok := fdl.RejectionFor(code); ok {
			return rejection.String()
		}
		return ""
	}
	if name := s7.ErrorNames()[code]; name != "" {
		return name
	}
	return code.String()
}
