package modbusmodel

import (
	"sync"
	"sync/atomic"

	"github.com/netx-sim/netx-sim/internal/modbus"
)

// StatisticsWords is the size of an Ethernet module's statistics.
const StatisticsWords = 38

// Counter is the first of two words in the statistics, which hold a count with its low word first.
type Counter uint8

// The counters that move. A simulated wire has no collisions and no bad checksums.
const (
	Received Counter = 4
	Sent     Counter = 6
	TimedOut Counter = 8
	Restarts Counter = 16
)

const (
	statusWord, firstCounter, addressWord = 3, 4, 36

	// boardStatus is a NOE 771 01 that is configured and runs, at 100 Mbit full duplex.
	boardStatus = 0x10B7
	linkLED     = 0x8000
)

// Ethernet is a Quantum's network module, a NOE 771.
type Ethernet struct {
	mac      [6]byte
	counters [(addressWord - firstCounter) / 2]atomic.Uint32
	noLink   atomic.Bool

	mu             sync.Mutex
	stored, active Table
}

// NewEthernet returns a module that has started with this table.
func NewEthernet(mac [6]byte, table Table) *Ethernet {
	return &Ethernet{mac: mac, stored: table, active: table}
}

// Count adds one to a counter.
func (e *Ethernet) Count(c Counter) { e.counters[(c-firstCounter)/2].Add(1) }

// SetLink sets the link LED in the board status.
func (e *Ethernet) SetLink(on bool) { e.noLink.Store(!on) }

// Statistics returns all 38 words.
func (e *Ethernet) Statistics() []uint16 {
	words := make([]uint16, StatisticsWords)
	copy(words, modbus.Words(e.mac[:]))
	if words[statusWord] = boardStatus; !e.noLink.Load() {
		words[statusWord] |= linkLED
	}
	for i := range e.counters {
		count := e.counters[i].Load()
		words[firstCounter+2*i], words[firstCounter+2*i+1] = uint16(count), uint16(count>>16)
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	ip := e.active[ipWord:]
	words[addressWord], words[addressWord+1] = ip[2]<<8|ip[3], ip[0]<<8|ip[1]
	return words
}

// ClearStatistics sets all counters to 0.
func (e *Ethernet) ClearStatistics() {
	for i := range e.counters {
		e.counters[i].Store(0)
	}
}

// Table returns the table as last written, and whether the module has started with it.
func (e *Ethernet) Table() (table Table, inUse bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.stored, e.stored == e.active
}

// SetTable stores a table for the next Reset. No socket moves by it.
func (e *Ethernet) SetTable(table Table) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.stored = table
}

// Reset starts the module with the stored table.
func (e *Ethernet) Reset() {
	e.Count(Restarts)
	e.mu.Lock()
	defer e.mu.Unlock()
	e.active = e.stored
}
