package drivemodel

import (
	"github.com/netx-sim/netx-sim/sim/sis"
)

const (
	// maxBatch is how many services 04 can hold, so that each has room for a refusal.
	maxBatch = 32
	// refusalSize is the longest refusal in a batch, with its length and service.
	refusalSize = 7
	// maxReply is the user data of the longest reaction.
	maxReply = 3 + sis.MaxRead
)

// session is what one drive remembers of one port.
type session struct {
	drive    *Drive
	transfer *transfer // nil unless follow-up telegrams are due
}

func (s *session) serve(command *sis.Telegram) *sis.Telegram {
	d := s.drive
	d.lock()
	defer d.mu.Unlock()
	return d.react(command, s.dispatch(command.Sender, command.Service, command.Data))
}

// react needs the drive's lock.
func (d *Drive) react(command *sis.Telegram, data []byte) *sis.Telegram {
	reaction := command.React(data)
	reaction.Warning, reaction.Error = d.hasWarning(), d.hasError()
	return reaction
}

// dispatch returns the user data of the reaction.
func (s *session) dispatch(sender uint8, service sis.Service, command []byte) []byte {
	d := s.drive
	defer d.catchUp() // for what takes no time
	switch {
	case service.Reads(), service.Writes():
		return s.access(sender, service, command)
	case service == sis.Identify:
		return d.identify(command)
	case service == sis.Cancel:
		return s.cancel(command)
	case service == sis.SetUp:
		return d.setUp(command)
	case service == sis.Batch:
		return s.batch(sender, command)
	case service == sis.ReadPhase:
		return d.readPhase()
	case service == sis.SwitchPhase:
		return d.switchPhase(command)
	}
	return service.Reply(sis.UnknownService, command)
}

// cancel is service 01.
func (s *session) cancel(command []byte) []byte {
	if len(command) > 2 {
		return sis.Cancel.Reply(sis.Unusable, command)
	}
	if t := s.transfer; t != nil && (len(command) < 2 || t.service == sis.Service(command[1])) {
		s.transfer = nil
	}
	return sis.Cancel.Reply(sis.Done, command)
}

// batch is service 04.
func (s *session) batch(sender uint8, command []byte) []byte {
	parts, ok := splitBatch(command)
	if !ok {
		return sis.Batch.Reply(sis.Unusable, command)
	}
	reply := []byte{byte(sis.Done)}
	for i, part := range parts {
		service, data := sis.Service(part[0]), part[1:]
		answer := service.Reply(sis.UnknownService, data)
		if service != sis.Batch {
			answer = s.dispatch(sender, service, data)
		}
		if later := len(parts) - 1 - i; len(reply)+2+len(answer)+later*refusalSize > maxReply {
			if service.Reads() {
				s.transfer = nil // this part is lost, so no other may follow
			}
			answer = service.Reply(sis.Unusable, data)
		}
		if sis.Status(answer[0]) != sis.Done {
			reply[0] = byte(sis.Failed)
		}
		reply = append(append(reply, byte(1+len(answer)), byte(service)), answer...)
	}
	return reply
}

func splitBatch(command []byte) (parts [][]byte, ok bool) {
	for len(command) > 0 {
		size := int(command[0])
		if size == 0 || size >= len(command) || len(parts) == maxBatch {
			return nil, false
		}
		parts, command = append(parts, command[1:1+size]), command[1+size:]
	}
	return parts, true
}
