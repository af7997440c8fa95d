package s7

import (
	"errors"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

const (
	// MaxPDUSize is the largest that any S7 CPU offers.
	MaxPDUSize = 960
	// minPDUSize is the smallest in which the clock can be read and set.
	minPDUSize = 40
)

// ErrFull means that all connections of the CPU are in use.
var ErrFull = errors.New("all connections of the CPU are in use")

// Config describes one PLC. Every field but WriteProtected must be set.
type Config struct {
	CPU   *plcmodel.CPU
	Clock clock.Clock
	// SetMode carries out a stop or a start.
	SetMode  func(plcmodel.Mode)
	Identity Identity
	// PDUSize is what the CPU offers, at most MaxPDUSize.
	PDUSize        int
	MaxConnections int
	// Baud is the bus rate that the CPU reports.
	Baud int
	// WriteProtected refuses writes, stop, start and setting the clock.
	WriteProtected bool
}

// Server is what the connections to one PLC have in common.
type Server struct {
	config      Config
	connections int
	clockOffset time.Duration
	dbList      []byte // made when it is first asked for
}

// NewServer returns a server without sessions, whose clock shows UTC.
func NewServer(config Config) *Server { return &Server{config: config} }

// Open takes one of the CPU's connections, or fails with [ErrFull]. maxPDUSize is
// the longest PDU that the transport can carry.
func (s *Server) Open(maxPDUSize int) (*Session, error) {
	if s.connections >= s.config.MaxConnections {
		return nil, ErrFull
	}
	s.connections++
	return &Session{server: s, offered: min(maxPDUSize, s.config.PDUSize)}, nil
}
