package mstrnet

import (
	"time"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/modbusclient"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

const (
	healthWords = 12
	// globalRetry is the time between two looks for global data that is not there yet.
	globalRetry = 10 * time.Millisecond
)

func fitsGlobalData(job *mstr.Job) bool {
	return length(job) >= 1 && length(job) <= min(MaxGlobalData, len(job.Data))
}

// writeGlobal is operation 5.
func (p *plus) writeGlobal(job *mstr.Job) (mstr.Operation, mstr.Code) {
	if !fitsGlobalData(job) {
		return mstr.Operation{}, mstr.BadLength
	}
	return p.command(job, "write", func() { p.locked(func() { p.station.global = job.Data[:length(job)] }) })
}

// readGlobal is operation 6. It waits for a station that has sent nothing yet.
func (p *plus) readGlobal(job *mstr.Job) (mstr.Operation, mstr.Code) {
	switch address := lowByte(job); {
	case !fitsGlobalData(job):
		return mstr.Operation{}, mstr.BadLength
	case address < 1 || address > MaxStation:
		return mstr.Operation{}, mstr.BadRoute
	case address == p.station.address:
		return mstr.Operation{}, mstr.OwnAddress
	}
	operation := p.operation(job, modbusclient.Request{Op: "read", Silence: mstr.NoGlobalData, Carry: func(done modbusclient.Done) func() {
		job.Control[mstr.WordOffset] = 0
		return p.awaitGlobal(Route{byte(lowByte(job))}, done)
	}}, func(answer []byte) error {
		words := modbus.Words(answer)
		if job.Control[mstr.WordOffset] = uint16(len(words)); length(job) > len(words) {
			return mstr.NoGlobalData
		}
		job.Store(0, words[:length(job)])
		return nil
	})
	operation.OneCycle = true
	return operation, 0
}

func (p *plus) awaitGlobal(route Route, done modbusclient.Done) (cancel func()) {
	var retry *rcx.Timer
	look := func() {
		var data []uint16
		var code mstr.Code
		p.locked(func() {
			var source *station
			if source, code = p.station.find(route); code == 0 {
				data = source.global
			}
		})
		switch {
		case code != 0:
			done(nil, code)
		case len(data) > 0:
			done(modbus.Bytes(data), nil)
		default:
			retry.Start(globalRetry)
		}
	}
	retry = p.Core.NewTimer(look)
	look()
	return retry.Stop
}

// readHealth is operation 9.
func (p *plus) readHealth(job *mstr.Job) (mstr.Operation, mstr.Code) {
	if length(job) == 0 {
		return mstr.Operation{}, mstr.BadLength
	}
	return p.readWindow(job, healthWords, func() []uint16 {
		words := make([]uint16, healthWords)
		p.locked(func() {
			for list, addresses := range p.Plus.PeerCop {
				for _, address := range addresses {
					if peer, code := p.station.find(Route{byte(address)}); code == 0 && (list > 0 || len(peer.global) > 0) {
						mark(words[4*list:], address)
					}
				}
			}
		})
		return words
	})
}
