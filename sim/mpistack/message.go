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

// Client takes the answers to the messages that it submitted.
type Client interface {
	// Reply is called on the core, once for each message: before Submit returns,
	// or later. answer is nil if there is none, and valid only during the call.
	Reply(answer []byte)
}

// job is a command on its way to a station.
type job struct {
	netlink.Request
	message netlink.Message
	client  Client
	effect  fault.Effect
	// sent is set once the command is on the wire; result is then known, unless
	// it is OK and the CPU has yet to speak.
	sent   bool
	result netlink.Code
	buffer [netlink.MaxSize]byte
}

// Submit takes one whole message from a client on the network, and keeps no
// reference to it. Bytes that are not exactly one command get no answer.
func (s *Stack) Submit(message []byte, client Client) {
	if !isOneMessage(message) || netlink.Message(message).Command() == 0 {
		client.Reply(nil)
		return
	}
	if s.channel != nil {
		s.channel.CountRequest()
	}
	s.submit("netlink", message, client)
}

func (s *Stack) submit(face string, m netlink.Message, client Client) {
	request, code := s.admit(m)
	if code != netlink.OK {
		client.Reply(s.refusal(m, code))
		return
	}
	j := s.newJob()
	j.Request, j.client, j.sent = request, client, false
	j.message = append(j.buffer[:0], m...)
	j.effect = s.config.Faults.Check(fault.Operation{
		Face: face, Op: string(request.Op), Station: request.Station, At: request.At, Size: request.Size,
	})
	s.link(request.Station).enqueue(j)
}

// admit refuses what the gateway can refuse without asking the bus.
func (s *Stack) admit(m netlink.Message) (netlink.Request, netlink.Code) {
	if m.Receiver() != netlink.MPITask {
		return netlink.Request{}, netlink.NoSuchTask
	}
	request, code := m.Request()
	switch {
	case code != netlink.OK:
	case request.Op == netlink.Write && request.Size > s.parameters.MaxWrite:
		code = netlink.ConIV
	case !s.inRing && request.Op != netlink.Disconnect:
		code = netlink.ConDS
	case s.waiting == maxWaiting:
		code = netlink.ConLR
	}
	return request, code
}

func (s *Stack) newJob() *job {
	s.waiting++
	last := len(s.spare) - 1
	if last < 0 {
		return new(job)
	}
	j := s.spare[last]
	s.spare = s.spare[:last]
	return j
}

// finish carries the command out, unless it has failed already, and answers it.
func (s *Stack) finish(j *job, station *Station) {
	var data []byte
	if j.result == netlink.OK && j.Op != netlink.Disconnect {
		data, j.result = s.access(j, station.CPU)
	}
	switch {
	case j.effect.Drop:
		j.client.Reply(nil)
	case j.result != netlink.OK:
		j.client.Reply(s.refusal(j.message, j.result))
	default:
		j.client.Reply(j.message.AppendAnswer(s.answer[:0], netlink.OK, data))
	}
	j.client = nil
	s.waiting--
	s.spare = append(s.spare, j)
}

func (s *Stack) access(j *job, cpu *plcmodel.CPU) (data []byte, code netlink.Code) {
	var err error
	switch j.Op {
	case netlink.Status:
		data = s.statusWord(cpu.Mode())
	case netlink.Read:
		data = s.data[:j.Size]
		err = cpu.Read(j.At, data)
	case netlink.Write:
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
