package mstrnet

import (
	"slices"

	"github.com/netx-sim/netx-sim/internal/modbusclient"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

// PlusPort is a card's place on Modbus Plus.
type PlusPort struct {
	Network *PlusNetwork
	// Address 0 means that there is no port.
	Slot, Address int
	// PeerCop lists the stations for global input, specific output and specific input.
	PeerCop [3][]int
}

// plus is a Modbus Plus port.
type plus struct {
	adapter
	network *PlusNetwork
	station *station
	trace   trace
}

func newPlus(config *Config) *plus {
	p := &plus{
		adapter: newAdapter(config, routeError(0, outOfService), routeError(1, noResponse)), network: config.Plus.Network,
		station: &station{kind: hostNode, address: config.Plus.Address}, trace: newTrace(config, "modbusplus"),
	}
	p.failed = p.countFailure
	return p
}

func (p *plus) setOnline(online bool) {
	if p.follow(online) {
		p.network.plug(p.station, online)
	}
}

func (p *plus) locked(do func()) {
	p.network.mu.Lock()
	defer p.network.mu.Unlock()
	do()
}

func (p *plus) countFailure(code mstr.Code) {
	p.locked(func() {
		if code&0xF000 == routeError(0, 0) {
			p.station.failed++
		}
		if code&0xF0FF == routeError(0, noResponse) {
			p.station.unanswered++
		}
	})
}

// Prepare implements [mstr.Module].
func (p *plus) Prepare(job *mstr.Job) (mstr.Operation, mstr.Code) {
	switch job.Control[mstr.WordOperation] {
	case mstr.GetLocalStatistics:
		return p.readWindow(job, plusStatisticsWords, func() (words []uint16) {
			p.locked(func() { words = p.network.statistics(p.station) })
			return words
		})
	case mstr.ClearLocalStatistics:
		return p.command(job, "status", func() { p.locked(p.station.clear) })
	case mstr.WriteGlobalData:
		return p.writeGlobal(job)
	case mstr.ReadGlobalData:
		return p.readGlobal(job)
	case mstr.PeerCopHealth:
		return p.readHealth(job)
	case mstr.Read, mstr.Write, mstr.GetRemoteStatistics, mstr.ClearRemoteStatistics:
		return p.prepareRemote(job)
	}
	return mstr.Operation{}, mstr.BadOperation
}

func (p *plus) prepareRemote(job *mstr.Job) (mstr.Operation, mstr.Code) {
	words := job.Control[mstr.WordRoute+1 : mstr.WordExtra]
	route := Route{byte(lowByte(job)), byte(words[0]), byte(words[1]), byte(words[2]), byte(words[3])}
	switch {
	case route[0] == 0 || slices.Max(words) > 0xFF || slices.Contains(route.hops(), 0):
		return mstr.Operation{}, mstr.BadRoute
	case int(route[0]) == p.station.address:
		return mstr.Operation{}, mstr.OwnAddress
	}
	over := func(pdu []byte, done modbusclient.Done) func() {
		p.trace.pdu(journal.Request, route, pdu)
		answer, err := p.network.exchange(p.station, job.Path, route, pdu)
		if err == nil {
			p.trace.pdu(journal.Answer, route, answer)
		}
		done(answer, err)
		return nil
	}
	switch job.Control[mstr.WordOperation] {
	case mstr.GetRemoteStatistics:
		return p.getStatistics(job, over, plusStatisticsWords)
	case mstr.ClearRemoteStatistics:
		return p.clearStatistics(job, over)
	}
	return p.access(job, over, maxWords)
}
