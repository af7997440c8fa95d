package modbusstack

import (
	"errors"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/modbusclient"
	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

const maxClientUnit = 247

// send is the host's request as a client. Each confirmation repeats its record.
func (r *run) send(p *rcx.Request) {
	record, ok := omb.ParseRecord(p.Data)
	if !ok {
		p.Answer(packet.InvalidLength, nil)
		return
	}
	request, ip := record.Request(r.swaps()), omb.Addr(record.IP)
	status := r.checkSend(record, request)
	if record.Exception, record.Data = 0, nil; status != packet.OK {
		p.Answer(status, record.Encode())
		return
	}
	r.caller.Call(modbusclient.Request{
		Op: request.Function.Op(), Unit: int(record.Unit), Timeout: r.answerTimeout(),
		Carry: func(done modbusclient.Done) func() {
			return r.pool.Send(ip, uint8(record.Unit), request.Append(nil), done)
		},
	}, func(answer []byte, err error) {
		if err == nil {
			answer, err = dataOf(request, answer)
			record.Data = omb.Convert(request.Function, answer, r.swaps())
		}
		if record.Exception = uint32(exceptionIn(err)); record.Exception != 0 {
			err = mstr.Exception
		}
		p.Answer(statusOf(err), record.Encode())
	})
}

func (r *run) checkSend(record omb.Record, request modbus.Request) packet.Status {
	f := request.Function
	switch {
	case r.images != nil:
		return packet.ModbusNotInIOMode
	case !r.online:
		return packet.ModbusNotRunning
	case record.Unit > maxClientUnit:
		return packet.ModbusBadUnit
	case record.Function > 0xFF || !f.Reads() && !f.Writes() && f != modbus.ReadStatus:
		return packet.ModbusBadFunction
	case !request.CountsFit():
		return packet.ModbusBadCount
	case len(record.Data) != f.Area().Size(request.Write.Count):
		return packet.InvalidLength
	case max(request.Read.Address, request.Write.Address) >= modbus.Addresses:
		return packet.ModbusBadAddress
	case request.Check() == modbus.IllegalAddress:
		return packet.ModbusBadRange
	case request.Check() != 0:
		return packet.ModbusBadValue
	}
	return unless(r.pool.Reaches(omb.Addr(record.IP)), packet.ModbusBadIP)
}

func dataOf(request modbus.Request, answer []byte) ([]byte, error) {
	if request.Function != modbus.ReadStatus {
		return request.ParseAnswer(answer)
	}
	if err := request.Function.CheckAnswer(answer); err != nil {
		return nil, err
	}
	if len(answer) != 2 {
		return nil, modbus.ErrByteCount
	}
	return answer[1:], nil
}

// exceptionIn finds the exception that a server gave, or a fault.
func exceptionIn(err error) uint8 {
	if code, ok := errors.AsType[mstr.Code](err); ok {
		return code.Exception()
	}
	exception, _ := errors.AsType[modbus.Exception](err)
	return uint8(exception)
}

var statuses = map[error]packet.Status{
	nil:                  packet.OK,
	modbus.ErrAnswer:     packet.ModbusBadFunction,
	modbus.ErrByteCount:  packet.ModbusBadByteCount,
	modbus.ErrHeader:     packet.ModbusBadHeader,
	modbus.ErrLength:     packet.ModbusBadFrameLength,
	mstr.Closed:          packet.ModbusClosed,
	mstr.ConnectionReset: packet.ModbusClosed,
	mstr.Exception:       packet.ModbusException,
	mstr.Inconsistent:    packet.ModbusBadFunction,
	mstr.NetworkDown:     packet.ModbusNotRunning,
	mstr.NoResource:      packet.ModbusNoSocket,
	mstr.NoRoute:         packet.ModbusBadIP,
	mstr.TimedOut:        packet.ModbusTimeout,
}

func statusOf(err error) packet.Status {
	if status, known := statuses[err]; known {
		return status
	}
	return packet.ModbusTCPFailed
}
