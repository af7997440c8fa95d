package mstrnet

import (
	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/modbusclient"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

// MaxDrop is the highest drop number.
const MaxDrop = 99

// A route is "drop, end", "viaDrop + drop, drop, end" or "statusRoute, drop, end".
const (
	viaDrop     = 100
	statusRoute = 200
	routeEnd    = 0xFF
)

// symax is a SY/MAX Ethernet module.
type symax struct {
	adapter
	module *modbusmodel.Ethernet
	trace  trace
}

func newSymax(config *Config) *symax {
	return &symax{
		adapter: newAdapter(config, mstr.SymaxOffline, mstr.DropSilent),
		module:  modbusmodel.NewEthernet(config.MAC, config.Table), trace: newTrace(config, "symax"),
	}
}

func (s *symax) setOnline(online bool) { s.follow(online) }

// Prepare implements [mstr.Module].
func (s *symax) Prepare(job *mstr.Job) (mstr.Operation, mstr.Code) {
	switch job.Control[mstr.WordOperation] {
	case mstr.Read, mstr.Write:
		return s.prepareAccess(job)
	case mstr.ResetModule:
		return s.reset(job, s.module, func() { s.caller.FailAll(mstr.InReset) })
	case mstr.ReadTable, mstr.WriteTable:
		return s.prepareTable(job)
	}
	return mstr.Operation{}, mstr.BadOperation
}

// prepareTable takes the module's own table for drop 0. The offset counts bytes.
func (s *symax) prepareTable(job *mstr.Job) (mstr.Operation, mstr.Code) {
	module, first := s.module, offset(job)/2
	if node := s.Drops[lowByte(job)]; node != nil {
		module = node.Ethernet()
	} else if lowByte(job) != 0 {
		return mstr.Operation{}, mstr.SymaxDrop
	}
	switch {
	case length(job) < 1 || length(job) > len(job.Data):
		return mstr.Operation{}, mstr.BadLength
	case offset(job)%2 != 0 || first >= tableWords:
		return mstr.Operation{}, mstr.TableOffset
	case first+length(job) > tableWords:
		return mstr.Operation{}, mstr.TableRange
	}
	return s.accessTable(job, module, first, length(job))
}

func (s *symax) prepareAccess(job *mstr.Job) (mstr.Operation, mstr.Code) {
	first, rest := lowByte(job), job.Control[mstr.WordRoute+1:]
	route, drop := Route{byte(first)}, first
	switch {
	case first < viaDrop && rest[0] == routeEnd:
	case first > viaDrop && first <= statusRoute && rest[1] == routeEnd:
		route[1], drop = byte(rest[0]), int(rest[0])
	default:
		return mstr.Operation{}, mstr.SymaxRoute
	}
	if table, inUse := s.module.Table(); drop < 1 || drop > MaxDrop || !inUse || table == (modbusmodel.Table{}) {
		return mstr.Operation{}, mstr.SymaxDrop
	}
	return s.access(job, func(pdu []byte, done modbusclient.Done) func() {
		s.trace.pdu(journal.Request, route, pdu)
		answer, err := s.exchange(first, drop, pdu)
		if answer != nil {
			s.trace.pdu(journal.Answer, route, answer)
		}
		done(answer, err)
		return nil
	}, maxWords)
}

func (s *symax) exchange(first, drop int, pdu []byte) ([]byte, error) {
	node := s.Drops[drop]
	switch {
	case first > viaDrop && first < statusRoute && s.Drops[first-viaDrop] == nil:
		return nil, mstr.DropRoute
	case node == nil:
		return nil, mstr.DropSilent
	case first == statusRoute:
		return readStatus(node.Ethernet().Statistics(), pdu)
	}
	answer := node.Answer(nil, pdu)
	switch codeOf(modbus.Function(pdu[0]).CheckAnswer(answer)) {
	case 0:
		return answer, nil
	case codeOf(modbus.IllegalFunction):
		return answer, mstr.DropProtected
	}
	return answer, mstr.DropAddress
}

// readStatus gives a drop's statistics as its status registers.
func readStatus(status []uint16, pdu []byte) ([]byte, error) {
	switch r, _ := modbus.ParseRequest(pdu); {
	case r.Function.Writes():
		return nil, mstr.SymaxStatusWrite
	case r.Read.End() > len(status):
		return nil, mstr.SymaxStatusRange
	default:
		return r.AppendAnswer(nil, modbus.Bytes(status[r.Read.Address:r.Read.End()])), nil
	}
}
