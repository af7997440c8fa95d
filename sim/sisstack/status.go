package sisstack

import (
	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// slaveInfoID names the layout of slave, which is ours; docs/sis.md describes it.
const slaveInfoID = 0x01030000

// slave is what the master last heard of a drive on its own level.
type slave struct {
	Address                   uint8
	Reachable, Warning, Error bool
}

// survey stands for a master that asks each drive once when its bus comes on.
func (s *Stack) survey() {
	s.slaves = nil
	for _, drive := range s.config.Line.Drives() {
		if len(drive.Route()) > 1 {
			continue
		}
		known := slave{Address: uint8(drive.Address())}
		if s.port != nil {
			state := drive.State()
			known.Reachable, known.Warning, known.Error = true, state.Warning, state.Error
		}
		s.slaves = append(s.slaves, known)
	}
	s.report()
}

// heard takes note of a reaction, or with nil of a timeout.
func (s *Stack) heard(command, reaction *sis.Telegram) {
	drive := s.config.Line.Responder(command)
	if drive == nil || len(command.Subaddresses) > 0 {
		return
	}
	news := slave{Address: uint8(drive.Address())}
	if reaction != nil {
		news.Reachable, news.Warning, news.Error = true, reaction.Warning, reaction.Error
	}
	for i, known := range s.slaves {
		if known.Address == news.Address && known != news {
			s.slaves[i] = news
			s.report()
		}
	}
}

func (s *Stack) report() {
	network := rcx.Network{InfoID: slaveInfoID}
	for _, known := range s.slaves {
		network.Communicating = network.Communicating || known.Reachable
		network.Slaves = append(network.Slaves, rcx.Slave{
			Address: int(known.Address), Info: body.Encode(known),
			Active: known.Reachable, Faulted: s.port != nil && (!known.Reachable || known.Error),
		})
	}
	network.Status = network.SlaveLists()
	s.channel.Report(network)
}
