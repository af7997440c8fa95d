package plcmodel

import (
	"math"
	"time"
)

// never is a RUN time that is not reached.
const never = time.Duration(math.MaxInt64)

// mover is a motion at work on a CPU's memory. All times are RUN times.
//
// What advance stores may depend only on now and on the last call of written,
// never on earlier calls of advance. That makes looking free of side effects.
type mover interface {
	// advance stores the value for now and returns when it next changes by itself.
	advance(now time.Duration) (next time.Duration)
	// written says that somebody else has just stored to the mover's memory.
	written(now time.Duration)
}

// motions are all movers of a CPU, in the order to apply them.
type motions struct {
	all []placedMover
	due time.Duration // before this, the memory is up to date
}

type placedMover struct {
	target span
	mover
}

func (ms *motions) add(target span, m mover) { ms.all = append(ms.all, placedMover{target, m}) }

func (ms *motions) advance(now time.Duration) {
	if now < ms.due {
		return
	}
	ms.due = never
	for _, m := range ms.all {
		ms.due = min(ms.due, m.advance(now))
	}
}

func (ms *motions) written(s span, now time.Duration) {
	for _, m := range ms.all {
		if m.target.overlaps(s) {
			m.written(now)
		}
	}
	ms.due = 0 // a copy may have a new source, a timer a new end
}

// steps cuts RUN time into numbered steps.
type steps struct {
	every time.Duration
	last  int64
}

// reach moves on to the step of now and reports whether that is a new one.
func (s *steps) reach(now time.Duration) bool {
	step := int64(now / s.every)
	isNew := step != s.last
	s.last = step
	return isNew
}

func (s *steps) next() time.Duration { return time.Duration(s.last+1) * s.every }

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
		// Like an angle: max is min again.
		width := m.high - m.low
		way := math.Mod(m.origin-m.low+float64(float64(steps)*m.step), width)
		if way < 0 {
			way += width
		}
		return m.low + way
	}
	// All three terms are below 2^32, so the sum stays below 2^64.
	values := uint64(m.high-m.low) + 1
	step := uint64(int64(m.step)+int64(values)) % values
	return m.low + float64((uint64(m.origin-m.low)+uint64(steps)%values*step)%values)
}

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

// timer counts down from the moment at which its word was stored.
type timer struct {
	memory  []byte
	restart bool
	preset  s5time
	started time.Duration
}

func startTimer(p *plan, c *CPU, _ uint64) mover {
	return &timer{memory: p.cell(c).bytes, restart: p.restart}
}

func (m *timer) written(now time.Duration) {
	m.preset, _ = getS5Time(m.memory) // a word that is no S5TIME has no count, and stays
	m.started = now
}

func (m *timer) advance(now time.Duration) time.Duration {
	if m.preset.count == 0 {
		return never
	}
	unit, full := m.preset.unit(), int64(m.preset.count)
	ticks := int64((now - m.started) / unit)
	left := m.preset
	if ticks >= full && !m.restart {
		left.count = 0
		left.put(m.memory)
		return never
	}
	left.count -= int(ticks % full)
	left.put(m.memory)
	return m.started + time.Duration(ticks+1)*unit
}

// mirror is a copy. It changes only when its source does, and whatever changes
// that also makes the motions due.
type mirror struct {
	to, from cell
	isBit    bool
}

func startCopy(p *plan, c *CPU, _ uint64) mover {
	from := cell{bytes: c.bytes(p.from.Location, p.size), bit: p.from.Bit}
	return &mirror{to: p.cell(c), from: from, isBit: p.addr.IsBit()}
}

func (m *mirror) written(time.Duration) {}

func (m *mirror) advance(time.Duration) time.Duration {
	if m.isBit {
		putBit(m.to.bytes, m.to.bit, getBit(m.from.bytes, m.from.bit))
	} else {
		copy(m.to.bytes, m.from.bytes)
	}
	return never
}
