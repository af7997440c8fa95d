package mpistack

import (
	"net/netip"
	"time"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/fault"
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
	config       Config
	bus          *Bus
	channel      *rcx.Channel // nil while stopped
	parameters   Parameters
	staticIP     netip.Addr
	addressTaken bool

	busOn     bool
	tokenLost mishap.Pause
	host      *Port
	reached   [netlink.MaxStation + 1]bool // as last reported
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
	s.host = &Port{stack: s, face: "mailbox"}
	config.Checker.OnLook(func(final bool) {
		if final {
			s.bus.core.Lock()
			defer s.bus.core.Unlock()
			s.host.Leave()
		}
	})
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
	s.addressTaken = s.bus.Station(parameters.Address) != nil
	s.report()
	return rcx.Setup{Input: s.span(true), Output: s.span(false), OnDemand: !s.bus.realistic}, nil
}

// Stop implements [rcx.Stack].
func (s *Stack) Stop() { s.channel = nil }

// SetBus implements [rcx.Stack].
func (s *Stack) SetBus(on bool) {
	s.busOn = on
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
	return s.inRing() && station != nil && !s.bus.unplugged && !station.unplugged && !station.away.Running() &&
		(station.Baud == 0 || station.Baud == s.parameters.Baud)
}

// inRing is false also while a station has the gateway's own address.
func (s *Stack) inRing() bool { return s.busOn && !s.addressTaken && !s.tokenLost.Running() }
