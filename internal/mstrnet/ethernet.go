package mstrnet

import (
	"net/netip"
	"slices"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/modbusclient"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

const (
	// sockets is how many connections the module keeps.
	sockets = 16

	// The manual's limits for the length of operations 11 and 12, and for their DATABUF.
	minTableLength, maxTableLength, minTableBuffer = 12, 37, 10
)

// ethernet is a NOE 771.
type ethernet struct {
	adapter
	module *modbusmodel.Ethernet
	pool   modbusclient.Pool
	// mailing has the ends of the mails that are under way.
	mailing []*modbusclient.Done
}

func newEthernet(config *Config) *ethernet {
	e := &ethernet{
		adapter: newAdapter(config, mstr.NetworkDown, mstr.TimedOut), module: modbusmodel.NewEthernet(config.MAC, config.Table),
		pool: modbusclient.Pool{Network: config.Network, Name: "mstr", Size: sockets},
	}
	e.module.SetLink(false)
	e.failed = func(code mstr.Code) {
		if code == mstr.TimedOut {
			e.module.Count(modbusmodel.TimedOut)
		}
	}
	return e
}

func (e *ethernet) setOnline(online bool) {
	if e.module.SetLink(online); e.follow(online) {
		e.pool.Close(netip.Addr{})
	}
}

// Prepare implements [mstr.Module].
func (e *ethernet) Prepare(job *mstr.Job) (mstr.Operation, mstr.Code) {
	switch job.Control[mstr.WordOperation] {
	case mstr.GetLocalStatistics:
		return e.readWindow(job, modbusmodel.StatisticsWords, e.module.Statistics)
	case mstr.ClearLocalStatistics:
		return e.command(job, "status", e.module.ClearStatistics)
	case mstr.ResetModule:
		return e.reset(job, e.module, e.hangUp)
	case mstr.ReadTable, mstr.WriteTable:
		if length(job) < minTableLength || length(job) > maxTableLength || len(job.Data) < minTableBuffer {
			return mstr.Operation{}, mstr.BadLength
		}
		return e.accessTable(job, e.module, 0, min(tableWords, len(job.Data)))
	case mstr.SendMail:
		return e.sendMail(job)
	case mstr.Read, mstr.Write, mstr.ReadWrite, mstr.SendRequest, mstr.GetRemoteStatistics, mstr.ClearRemoteStatistics, mstr.CloseConnection:
		return e.prepareRemote(job)
	}
	return mstr.Operation{}, mstr.BadOperation
}

func (e *ethernet) prepareRemote(job *mstr.Job) (mstr.Operation, mstr.Code) {
	words := job.Control[mstr.WordRoute+1 : mstr.WordExtra]
	if slices.Max(words) > 0xFF {
		return mstr.Operation{}, mstr.BadRoute
	}
	ip := netip.AddrFrom4([4]byte{byte(words[0]), byte(words[1]), byte(words[2]), byte(words[3])})
	if !e.pool.Reaches(ip) {
		return mstr.Operation{}, mstr.NoRoute
	}
	over := func(pdu []byte, done modbusclient.Done) func() {
		e.module.Count(modbusmodel.Sent)
		return e.pool.Send(ip, uint8(lowByte(job)), pdu, func(answer []byte, err error) {
			if err == nil {
				e.module.Count(modbusmodel.Received)
			}
			done(answer, err)
		})
	}
	switch job.Control[mstr.WordOperation] {
	case mstr.SendRequest:
		return e.sendRequest(job, over)
	case mstr.GetRemoteStatistics:
		return e.getStatistics(job, over, modbusmodel.StatisticsWords)
	case mstr.ClearRemoteStatistics:
		return e.clearStatistics(job, over)
	case mstr.CloseConnection:
		return e.command(job, "command", func() { e.pool.Close(ip) })
	}
	return e.access(job, over, modbus.MaxPDU)
}

func (e *ethernet) hangUp() {
	for _, done := range slices.Clone(e.mailing) {
		(*done)(nil, mstr.MailReset)
	}
	e.caller.FailAll(mstr.InReset)
	e.pool.Close(netip.Addr{})
}

// reset is operation 10. It takes effect as it ends, so that hangUp ends only the others.
func (a *adapter) reset(job *mstr.Job, module *modbusmodel.Ethernet, hangUp func()) (mstr.Operation, mstr.Code) {
	operation, _ := a.command(job, "command", func() {})
	start := operation.Start
	operation.Start = func(done func(mstr.Code)) func() {
		return start(func(code mstr.Code) {
			if code == 0 {
				hangUp()
				module.Reset()
			}
			done(code)
		})
	}
	return operation, 0
}
