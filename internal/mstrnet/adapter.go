package mstrnet

import (
	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/modbusclient"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

// adapter is what all modules have in common.
type adapter struct {
	*Config
	caller *modbusclient.Caller
	online bool
	// offline and silence are its errors for no network and for no answer.
	offline, silence mstr.Code
	// failed, unless nil, counts an operation that has ended with an error.
	failed func(mstr.Code)
}

func newAdapter(config *Config, offline, silence mstr.Code) adapter {
	return adapter{Config: config, caller: modbusclient.NewCaller(config.Core, config.Faults, "mstr"), offline: offline, silence: silence}
}

// follow reports whether the state has changed.
func (a *adapter) follow(online bool) bool {
	changed := a.online != online
	if a.online = online; changed && !online {
		a.caller.FailAll(a.offline)
	}
	return changed
}

// wire takes a PDU to a partner, as a [modbusclient.Carry] does.
type wire func(pdu []byte, done modbusclient.Done) (cancel func())

// operation runs a request, and lets take store its answer.
func (a *adapter) operation(job *mstr.Job, request modbusclient.Request, take func(answer []byte) error) mstr.Operation {
	if request.Timeout == 0 {
		request.Timeout = a.Timeout
	}
	if request.Silence == 0 {
		request.Silence = a.silence
	}
	request.Unit = lowByte(job)
	return mstr.Operation{Start: func(done func(mstr.Code)) func() {
		return a.caller.Call(request, func(answer []byte, err error) {
			if err == nil {
				err = take(answer)
			}
			if err != nil && a.failed != nil {
				a.failed(codeOf(err))
			}
			done(codeOf(err))
		})
	}}
}

// remote is an operation that sends a PDU on a transaction path.
func (a *adapter) remote(job *mstr.Job, over wire, pdu []byte, take func(answer []byte) error) mstr.Operation {
	operation := a.operation(job, modbusclient.Request{Op: modbus.Function(pdu[0]).Op(), Carry: func(done modbusclient.Done) func() {
		if !a.online {
			done(nil, a.offline)
			return nil
		}
		return over(pdu, done)
	}}, take)
	operation.NeedsPath = true
	return operation
}

// local is an operation within the module. What do returns goes to the start of DATABUF.
func (a *adapter) local(job *mstr.Job, op string, do func() []uint16) (mstr.Operation, mstr.Code) {
	var size int
	operation := a.operation(job, modbusclient.Request{Op: op, Carry: func(done modbusclient.Done) func() {
		answer := modbus.Bytes(do())
		size = len(answer)
		done(answer, nil)
		return nil
	}}, func(answer []byte) error {
		if len(answer) != size {
			return mstr.Inconsistent
		}
		job.Store(0, modbus.Words(answer))
		return nil
	})
	operation.OneCycle = true
	return operation, 0
}

// command is a local operation without data.
func (a *adapter) command(job *mstr.Job, op string, do func()) (mstr.Operation, mstr.Code) {
	return a.local(job, op, func() []uint16 { do(); return nil })
}

// lowByte is the unit, the first station of the route or the drop.
func lowByte(job *mstr.Job) int { return int(job.Control[mstr.WordRoute] & 0xFF) }

func length(job *mstr.Job) int { return int(job.Control[mstr.WordLength]) }

func offset(job *mstr.Job) int { return int(job.Control[mstr.WordOffset]) }
