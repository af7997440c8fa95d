package mstrnet

import (
	"cmp"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

// maxWords is the most that one operation moves on Modbus Plus and SY/MAX.
const maxWords = 100

// access is operations 1, 2 and 23.
func (a *adapter) access(job *mstr.Job, over wire, most int) (mstr.Operation, mstr.Code) {
	r, code := requestOf(job, most)
	if code != 0 {
		return mstr.Operation{}, code
	}
	return a.remote(job, over, r.Append(nil), func(answer []byte) error {
		data, err := r.ParseAnswer(answer)
		job.Store(r.Write.Count, modbus.Words(data))
		return err
	}), 0
}

func requestOf(job *mstr.Job, most int) (r modbus.Request, code mstr.Code) {
	span := modbus.Span{Address: offset(job) - 1, Count: length(job)}
	switch extra := job.Control[mstr.WordExtra:]; job.Control[mstr.WordOperation] {
	case mstr.Read:
		r = modbus.Request{Function: modbus.ReadRegisters, Read: span}
	case mstr.Write:
		r = modbus.Request{Function: modbus.WriteRegisters, Write: span}
	default:
		r = modbus.Request{Function: modbus.ReadWrite, Write: span, Read: modbus.Span{Address: int(extra[1]) - 1, Count: int(extra[0])}}
	}
	switch {
	case !r.CountsFit() || span.Count > most || r.Read.Count+r.Write.Count > len(job.Data):
		return r, mstr.BadLength
	case min(r.Read.Address, r.Write.Address) < 0:
		return r, mstr.BadOffset
	case max(r.Read.End(), r.Write.End()) > modbus.Addresses:
		return r, mstr.BadRange
	}
	r.Data = modbus.Bytes(job.Data[:r.Write.Count])
	return r, 0
}

// sendRequest is operation 15. An exception is stored like any answer, and shown as an error too.
func (a *adapter) sendRequest(job *mstr.Job, over wire) (mstr.Operation, mstr.Code) {
	size, room := int(job.Control[mstr.WordExtra]), 2*(length(job)-offset(job))
	switch {
	case length(job) > len(job.Data) || size < 1 || size > min(modbus.MaxPDU, 2*length(job)):
		return mstr.Operation{}, mstr.BadLength
	case 2*offset(job) <= size || room <= 0:
		return mstr.Operation{}, mstr.BadOffset
	}
	pdu := modbus.Bytes(job.Data[:offset(job)])[:size]
	return a.remote(job, over, pdu, func(answer []byte) error {
		err := modbus.Function(pdu[0]).CheckAnswer(answer)
		if codeOf(err) == mstr.Inconsistent {
			return err
		}
		if job.Control[mstr.WordExtra+1] = uint16(len(answer)); len(answer) > room {
			return cmp.Or(err, error(mstr.BadRange))
		}
		job.Store(offset(job), modbus.Words(answer))
		return err
	}), 0
}
