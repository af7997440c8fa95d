package modbusface

import (
	"sync/atomic"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// Log is the face "modbus" of one device or node. A card can have several servers
// and clients, so it numbers their connections together.
type Log struct {
	*journal.Source
	last atomic.Int64
}

// NewLog returns the log of a device or node. j may be nil.
func NewLog(j *journal.Journal, device string) *Log {
	return &Log{Source: j.Source(device, "modbus", modbus.Describe)}
}

// Connect records a new connection, and returns its number.
func (l *Log) Connect(text string) int {
	number := int(l.last.Add(1))
	l.Printf(journal.Connect, number, "%s", text)
	return number
}
