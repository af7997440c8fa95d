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
