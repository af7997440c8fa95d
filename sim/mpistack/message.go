package mpistack

import (
	"encoding/binary"
	"errors"

	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// maxWaiting is how many commands can wait for their stations. The next gets CON_LR.
const maxWaiting = 4096

// job is a command on its way to a station.
type job struct {
	netlink.Request
	message netlink.Message
	// Either client and use are set, or done, for a [Stack.Call].
	client Client
	use    *use
	done   func(uint8, *fault.Effect)
	effect fault.Effect
	// sent is set once the command is on the wire; result is then known, unless
	// it is OK and the CPU has yet to speak.
	sent   bool
	result netlink.Code
	buffer [netlink.MaxSize]byte
}

func (s *Stack) submit(port *Port, m netlink.Message, client Client) {
	request, code := s.admit(m)
	if code != netlink.OK {
		client.Reply(s.refusal(m, code), nil)
		return
	}
	j := s.newJob(request)
	j.client, j.use, j.message = client, port.note(request, m), append(j.buffer[:0], m...)
	s.dispatch(j, port.face)
}

func (s *Stack) dispatch(j *job, face string) {
	j.effect = s.config.Faults.Check(fault.Operation{Face: face, Op: string(j.Op), Station: j.Station, At: j.At, Size: j.Size})
	s.link(j.Station).enqueue(j)
}

// admit refuses what the gateway can refuse without asking the bus.
func (s *Stack) admit(m netlink.Message) (netlink.Request, netlink.Code) {
	if m.Receiver() != netlink.MPITask {
		return netlink.Request{}, netlink.NoSuchTask
	}
	request, code := m.Request()
	switch {
	case code != netlink.OK:
		return request, code
	case request.Op == netlink.Write && request.Size > s.parameters.MaxWrite:
		return request, netlink.ConIV
	}
	return request, s.room(request)
}

func (s *Stack) room(request netlink.Request) netlink.Code {
	switch {
	case request.Station > netlink.MaxStation:
		return netlink.BadStation
	case !s.inRing() && request.Op != netlink.Disconnect:
		return netlink.ConDS
	case s.waiting == maxWaiting:
		return netlink.ConLR
	}
	return netlink.OK
}

func (s *Stack) newJob(request netlink.Request) (j *job) {
	s.waiting++
	if last := len(s.spare) - 1; last < 0 {
		j = new(job)
	} else {
		j, s.spare = s.spare[last], s.spare[:last]
	}
	j.Request, j.sent = request, false
	return j
}

// finish carries the command out, unless it has failed already, and answers it.
func (s *Stack) finish(j *job, station *Station) {
	if j.done != nil {
		j.done(uint8(j.result), &j.effect)
	} else {
		j.use.answered(s.config.Faults.Firings())
		j.client.Reply(s.answerTo(j, station), &j.effect)
	}
	j.client, j.use, j.done = nil, nil, nil
	s.waiting--
	s.spare = append(s.spare, j)
}

func (s *Stack) answerTo(j *job, station *Station) (answer []byte) {
	if j.effect.Kind == fault.Ignore {
		return nil
	}
	var data []byte
	if j.result == netlink.OK && j.Op != netlink.Disconnect {
		data, j.result = s.access(j, station)
	}
	if j.effect.Kind == fault.Truncate {
		data = data[:j.effect.Cut(len(data))]
	}
	if j.result == netlink.OK {
		answer = j.message.AppendAnswer(s.answer[:0], netlink.OK, data)
	} else {
		answer = s.refusal(j.message, j.result)
	}
	if j.effect.Kind == fault.Corrupt {
		header := netlink.TelegramSize
		if len(answer) == header {
			header = netlink.HeaderSize
		}
		j.effect.Flip(answer, header)
	}
	return answer
}

func (s *Stack) access(j *job, station *Station) (data []byte, code netlink.Code) {
	var err error
	switch cpu := station.CPU; {
	case j.Op == netlink.Status:
		data = s.statusWord(cpu.Mode())
	case j.Op == netlink.Read:
		data = s.data[:j.Size]
		err = cpu.Read(j.At, data)
	case station.WriteProtected:
		return nil, netlink.RejMode
	default:
		err = cpu.Write(j.At, j.message.Data())
	}
	switch {
	case err == nil:
		return data, netlink.OK
	case errors.Is(err, plcmodel.ErrEnd):
		return nil, netlink.RejOP
	}
	return nil, netlink.RejIV
}

func (s *Stack) statusWord(mode plcmodel.Mode) []byte {
	return binary.LittleEndian.AppendUint16(s.data[:0], uint16(mode))
}

// refusal keeps the status word in an answer to Get OP Status, because some
// clients check the length before they look at the code.
func (s *Stack) refusal(m netlink.Message, code netlink.Code) []byte {
	var data []byte
	if m.Receiver() == netlink.MPITask && m.Command() == netlink.GetStatus {
		data = s.statusWord(plcmodel.Unknown)
	}
	return m.AppendAnswer(s.answer[:0], code, data)
}
