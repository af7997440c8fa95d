package plcmodel

import (
	"math"
	"time"
)

// signal is a value that is a function of the step number alone.
type signal struct {
	steps
	cell  cell
	value func(step int64) float64
}

func startSignal(p *plan, c *CPU, value func(step int64) float64) mover {
	m := &signal{steps: steps{every: p.every}, cell: p.cell(c), value: value}
	m.cell.put(value(0))
	return m
}

func (m *signal) written(time.Duration) {}

func (m *signal) advance(now time.Duration) time.Duration {
	if m.reach(now) {
		m.cell.put(m.value(m.last))
	}
	return m.next()
}

func startRamp(p *plan, c *CPU, _ uint64) mover {
	return startSignal(p, c, func(step int64) float64 { return p.spread(p.intoPeriod(step), float64(p.period)) })
}

func startSine(p *plan, c *CPU, _ uint64) mover {
	return startSignal(p, c, func(step int64) float64 {
		height := (1 + math.Sin(2*math.Pi*p.intoPeriod(step)/float64(p.period))) / 2
		n := min(p.low+float64(height*(p.high-p.low)), p.high)
		if p.typ == REAL {
			return n
		}
		return math.Round(n)
	})
}

func startNoise(p *plan, c *CPU, seed uint64) mover {
	s := p.target()
	stream := mix(mix(seed) ^ (uint64(s.area)<<48 | uint64(s.db)<<32 | uint64(s.first)))
	return startSignal(p, c, func(step int64) float64 {
		const bits = 53 // all that a float64 holds
		return p.spread(float64(mix(stream^mix(uint64(step)))>>(64-bits)), 1<<bits)
	})
}

func (p *plan) intoPeriod(step int64) float64 {
	return float64(time.Duration(step) * p.every % p.period)
}

// spread maps part, from 0 to just below whole, onto the range. Every whole
// number gets the same share, max included.
func (p *plan) spread(part, whole float64) float64 {
	if p.typ == REAL {
		return p.low + part*(p.high-p.low)/whole
	}
	return min(p.low+math.Floor(part*(p.high-p.low+1)/whole), p.high)
}

// mix is the output function of SplitMix64. It is fixed, so a seed gives the same
// noise in every process and with every version of Go.
func mix(x uint64) uint64 {
	x += 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}
