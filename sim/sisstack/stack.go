package sisstack

import (
	"time"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/sim/drivemodel"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// Config describes one SIS channel.
type Config struct {
	Core *rcx.Core
	Line *drivemodel.Line
	// Parameters count where the configuration file in flash says nothing.
	Parameters Parameters
	// Realistic lets telegrams take the time that they would at the drive's rate.
	Realistic bool
	// Faults and Log may be nil. Log gets the telegrams, under the number Client.
	Faults *fault.Injector
	Log    *journal.Source
	Client int
}

// Stack is the SIS firmware of one channel. Like the [rcx.Stack] that it is, it is
// used on the core.
type Stack struct {
	config     Config
	channel    *rcx.Channel // nil while stopped
	parameters Parameters
	slaves     []slave

	port  *drivemodel.Port // nil while the bus is off
	queue []*job           // the mailboxes bound it
	timer *rcx.Timer       // runs while queue[0] is on the line
	delay mishap.Pause     // runs while a fault holds it back
}

// New returns a stack for the kernel to start.
func New(config Config) *Stack { return &Stack{config: config} }

// Firmware implements [rcx.Stack].
func (*Stack) Firmware() rcx.Firmware {
	const master, proprietary = 0x0002, 0xFFF0
	return rcx.Firmware{
		Name: "Rexroth SIS Master (netx-sim)", Version: [4]uint16{1, 0, 0, 0},
		Date:               time.Date(2012, time.March, 8, 0, 0, 0, 0, time.UTC),
		CommunicationClass: master, ProtocolClass: proprietary,
	}
}

// Start implements [rcx.Stack].
func (s *Stack) Start(channel *rcx.Channel, file []byte) (rcx.Setup, error) {
	parameters, err := s.readConfig(file)
	if err != nil {
		return rcx.Setup{}, err
	}
	s.channel, s.parameters, s.timer = channel, parameters, s.config.Core.NewTimer(s.advance)
	s.survey()
	return rcx.Setup{}, nil
}

// Stop implements [rcx.Stack].
func (s *Stack) Stop() { s.channel, s.slaves = nil, nil }

// SetBus implements [rcx.Stack].
func (s *Stack) SetBus(on bool) {
	if on {
		s.port = s.config.Line.Connect()
		s.config.Log.Frame(journal.Connect, s.config.Client, nil)
	} else {
		s.port = nil
		s.abort()
		s.config.Log.Printf(journal.Disconnect, s.config.Client, "")
	}
	s.survey()
}

// Handle implements [rcx.Stack].
func (s *Stack) Handle(r *rcx.Request) {
	if r.Cmd != packet.SISTelegram {
		r.Answer(packet.UnknownCommand, nil)
		return
	}
	switch command, err := sis.Parse(r.Data); {
	case err != nil || command.Reaction:
		r.Answer(packet.SISBadCommand, nil)
	case s.port == nil:
		r.Answer(packet.SISBusOff, nil)
	default:
		s.queue = append(s.queue, &job{request: r, command: command, step: (*Stack).submit})
		s.advance()
	}
}

// Exchange implements [rcx.Stack]. SIS has no process data.
func (*Stack) Exchange(_, _ []byte) time.Duration { return 0 }

// Describe implements [rcx.Stack].
func (*Stack) Describe(p packet.Packet, entry *journal.Entry) {
	if p.Cmd&^1 == packet.SISTelegram && len(p.Data) > 0 {
		sis.Describe(p.Data, entry)
	}
}
