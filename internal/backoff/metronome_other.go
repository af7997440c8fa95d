//go:build !linux

package backoff

import "time"

// Metronome has a timer of its own only on Linux.
type Metronome struct{}

// NewMetronome returns one that must be closed.
func NewMetronome() *Metronome { return &Metronome{} }

// Sleep waits for period.
func (*Metronome) Sleep(period time.Duration) { time.Sleep(period) }

// Close does nothing.
func (*Metronome) Close() {}
