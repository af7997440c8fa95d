package plcmodel

import (
	"math"
	"time"
)

// counter counts from the value that it last found, so no rounding adds up.
type counter struct {
	steps
	cell            cell
	step, low, high float64
	origin          float64 // the value at step number originStep
	originStep      int64
}

func startCounter(p *plan, c *CPU, _ uint64) mover {
	m := &counter{steps: steps{every: p.every}, cell: p.cell(c), step: p.step, low: p.low, high: p.high}
	if m.low > 0 || m.high < 0 {
		m.cell.put(m.entry())
	}
	m.written(0)
	return m
}

// entry is the end of the range that the counter moves away from.
func (m *counter) entry() float64 {
	if m.step < 0 {
		return m.high
	}
	return m.low
}

func (m *counter) written(time.Duration) {
	n, ok := m.cell.get()
	// A REAL in memory is rounded, so a bound such as 0.1 has to be too.
	if m.cell.typ == REAL && float32(n) == float32(m.low) {
		n = m.low
	} else if m.cell.typ == REAL && float32(n) == float32(m.high) {
		n = m.high
	}
	m.origin, m.originStep = n, m.last
	if inRange := ok && n >= m.low && n <= m.high; !inRange {
		m.origin, m.originStep = m.entry(), m.last+1
	}
}

func (m *counter) advance(now time.Duration) time.Duration {
	if m.reach(now) {
		m.cell.put(m.after(m.last - m.originStep))
	}
	return m.next()
}

func (m *counter) after(steps int64) float64 {
	switch {
	case steps == 0:
		return m.origin
	case m.cell.typ == REAL:
		return m.realAfter(steps)
	}
	// All three terms are below 2^32, so the sum stays below 2^64.
	values := uint64(m.high-m.low) + 1
	step := uint64(int64(m.step)+int64(values)) % values
	return m.low + float64((uint64(m.origin-m.low)+uint64(steps)%values*step)%values)
}

// realAfter wraps like an angle: max is min again.
func (m *counter) realAfter(steps int64) float64 {
	width := m.high - m.low
	way := math.Mod(m.origin-m.low+float64(float64(steps)*m.step), width)
	if way < 0 {
		way += width
	}
	// Three steps of 0.1 miss 0.3 by a hair, and should wrap all the same.
	if hair := math.Abs(m.step) / 1e6; way < hair || width-way < hair {
		return m.low
	}
	return m.low + way
}
