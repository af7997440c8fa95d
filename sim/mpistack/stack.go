package mpistack

import (
	"net/netip"
	"time"

	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// Config describes one MPI channel.
type Config struct {
	Bus *Bus
	// Parameters count where the configuration file in flash says nothing.
	Parameters Parameters
	IO         []Mapping
	// Faults and Checker may be nil.
	Faults  *fault.Injector
	Checker *checker.Reporter
}

// Stack is the MPI firmware of one channel. Like the [rcx.Stack] that it is, it
// is used on the core.
type Stack struct {
	config     Config
	bus        *Bus
	channel    *rcx.Channel // nil while stopped
	parameters Parameters
	staticIP   netip.Addr

	busOn     bool
	inRing    bool // on, and no station has the gateway's own address
	links     [netlink.MaxStation + 1]*link
	openLinks int
	waiting   int
	spare     []*job

	data   [netlink.MaxRead]byte
	answer [netlink.MaxSize]byte
}

// New returns a stack for the kernel to start.
func New(config Config) *Stack {
	s := &Stack{config: config, bus: config.Bus, parameters: config.Parameters.withDefaults()}
	s.bus.stacks = append(s.bus.stacks, s)
	return s
}

// Firmware implements [rcx.Stack].
func (*Stack) Firmware() rcx.Firmware {
	const master, profibusMPI = 0x0002, 0x0014
	return rcx.Firmware{
		Name: "PROFIBUS MPI (netx-sim)", Version: [4]uint16{1, 0, 1, 0},
		Date:               time.Date(2012, time.March, 8, 0, 0, 0, 0, time.UTC),
		CommunicationClass: master, ProtocolClass: profibusMPI,
	}
}

// Start implements [rcx.Stack].
func (s *Stack) Start(channel *rcx.Channel, file []byte) (rcx.Setup, error) {
	parameters, staticIP, err := s.readConfig(file)
	if err != nil {
		return rcx.Setup{}, err
	}
	s.channel, s.parameters, s.staticIP = channel, parameters, staticIP
	s.report()
	return rcx.Setup{Input: s.span(true), Output: s.span(false), OnDemand: !s.bus.realistic}, nil
}

// Stop implements [rcx.Stack].
func (s *Stack) Stop() { s.channel = nil }

// SetBus implements [rcx.Stack].
func (s *Stack) SetBus(on bool) {
	s.busOn = on
	s.inRing = on && s.bus.Station(s.parameters.Address) == nil
	if !on {
		for _, l := range s.links {
			if l != nil {
				l.abort()
			}
		}
	}
	s.report()
}

// reaches reports whether the station would answer now.
func (s *Stack) reaches(station *Station) bool {
	return s.inRing && station != nil && (station.Baud == 0 || station.Baud == s.parameters.Baud)
}

// Handle implements [rcx.Stack].
func (s *Stack) Handle(r *rcx.Request) {
	switch {
	case r.Cmd != packet.MPIMessage:
		r.Answer(packet.UnknownCommand, nil)
	case !isOneMessage(r.Data):
		r.Answer(packet.InvalidLength, nil)
	case netlink.Message(r.Data).Command() == 0:
		r.Answer(packet.InvalidParameter, nil) // TCP ignores these, but a packet needs its answer
	default:
		s.submit("mailbox", r.Data, (*mailboxClient)(r))
	}
}

func isOneMessage(data []byte) bool { return len(data) > 0 && len(netlink.Next(data)) == len(data) }

type mailboxClient rcx.Request

func (c *mailboxClient) Reply(answer []byte) {
	if r := (*rcx.Request)(c); answer == nil {
		r.Drop()
	} else {
		r.Answer(packet.OK, answer)
	}
}

// Describe implements [rcx.Stack].
func (*Stack) Describe(p packet.Packet, entry *journal.Entry) {
	if p.Cmd&^1 == packet.MPIMessage && isOneMessage(p.Data) {
		netlink.Message(p.Data).Describe(entry)
	}
}
