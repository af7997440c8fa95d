package plcmodel

import (
	"cmp"
	"math"
	"time"
)

const (
	shortestStep = time.Millisecond
	// waveStep stands for the scan cycle of a program that computes the wave.
	waveStep      = 10 * time.Millisecond
	defaultPeriod = 10 * time.Second
	defaultMax    = 100
	// realCounterMax is where a REAL stops telling whole numbers apart.
	realCounterMax = 1 << 24
)

func planCounter(p *plan, m Motion) *MotionError {
	if p.addr.IsBit() {
		return badKey("address", `%v is a bit and cannot count; did you mean kind "toggle"?`, p.addr)
	}
	p.step = valueOr(m.Step, 1)
	whole := isWhole(p.step) && isWhole(valueOr(m.Min, 0)) && isWhole(valueOr(m.Max, 0))
	if err := cmp.Or(p.setType(m, !whole), p.setEvery(m, time.Second)); err != nil {
		return err
	}
	low, high := 0.0, types[p.typ].high
	if p.typ == REAL {
		high = realCounterMax
	} else if m.Min == nil && m.Max == nil {
		low = types[p.typ].low
	}
	if err := p.setRange(m, low, high); err != nil {
		return err
	}
	switch {
	case p.step == 0 || math.IsNaN(p.step):
		return badKey("step", "a step of %v would never move; the default is 1", p.step)
	case p.typ != REAL && !isWhole(p.step):
		return badKey("step", "type %v counts in whole steps, not %s", p.typ, formatNumber(p.step))
	case math.Abs(p.step) > p.high-p.low, p.typ == REAL && math.Abs(p.step) == p.high-p.low:
		return badKey("step", "a step of %s is too large for the range %s to %s",
			formatNumber(p.step), formatNumber(p.low), formatNumber(p.high))
	}
	return nil
}

// planToggle makes a counter of one bit.
func planToggle(p *plan, m Motion) *MotionError {
	if !p.addr.IsBit() {
		return wrongAddress(p.addr, "a toggle inverts a bit", WidthBit)
	}
	p.typ, p.step, p.high = BOOL, 1, 1
	return p.setEvery(m, time.Second)
}

func planWave(p *plan, m Motion) *MotionError {
	if p.addr.IsBit() {
		return badKey("address", `%v is a bit and cannot hold a %s; did you mean kind "toggle"?`, p.addr, p.kind.name)
	}
	if err := p.setType(m, true); err != nil {
		return err
	}
	if err := cmp.Or(p.setEvery(m, waveStep), p.setRange(m, 0, defaultMax)); err != nil {
		return err
	}
	if p.period = cmp.Or(m.Period, defaultPeriod); p.period/2 < p.every {
		return badKey("period", "a period of %v must hold at least two steps of %v; raise period or lower every", p.period, p.every)
	}
	return nil
}

func planNoise(p *plan, m Motion) *MotionError {
	if err := p.setType(m, true); err != nil {
		return err
	}
	return cmp.Or(p.setEvery(m, time.Second), p.setRange(m, 0, min(defaultMax, types[p.typ].high)))
}

func planTimer(p *plan, m Motion) *MotionError {
	if p.addr.Area == C || p.addr.width() != WidthWord {
		return wrongAddress(p.addr, "a timer runs in area T or in a word", WidthWord)
	}
	p.restart = m.Restart
	return nil
}

func planCopy(p *plan, m Motion) *MotionError {
	if m.From == "" {
		return badKey("from", `a copy needs the address to copy from, such as from = "QB0"`)
	}
	var err error
	if p.from, err = ParseAddress(m.From); err != nil {
		return &MotionError{Key: "from", Err: err}
	}
	p.size = cmp.Or(m.Length, p.size)
	switch {
	case p.addr.IsBit() != p.from.IsBit():
		return badKey("from", "%v is %s and %v is %s; a bit is copied only to a bit", p.from, p.from.noun(), p.addr, p.addr.noun())
	case m.Length == 0 && p.from.Size() != p.size:
		return badKey("from", "%v is %s and %v is %s; use one width, or give length", p.from, p.from.noun(), p.addr, p.addr.noun())
	case m.Length != 0 && p.addr.IsBit():
		return badKey("length", "length counts bytes, so it does not go with the bit %v", p.addr)
	case p.size < 1 || p.size > 2*MaxSize:
		return badKey("length", "length is 1 to %d bytes, not %d", 2*MaxSize, p.size)
	case p.size%2 != 0 && (p.addr.Area.holdsWords() || p.from.Area.holdsWords()):
		return badKey("length", "counters and timers take 2 bytes each, so length must be even, not %d", p.size)
	case p.source().overlaps(p.target()):
		return badKey("from", "the copy from %v to %v overlaps itself", p.from, p.addr)
	}
	return nil
}

func wrongAddress(addr Address, rule string, better Width) *MotionError {
	if addr.Area.holdsWords() {
		return badKey("address", "%s, and %v is %s", rule, addr, addr.noun())
	}
	return badKey("address", "%s, and %v is %s; did you mean %v?", rule, addr, addr.noun(), addr.as(better))
}

func (p *plan) setType(m Motion, preferReal bool) *MotionError {
	t, err := ParseType(m.Type)
	if err != nil {
		return &MotionError{Key: "type", Err: err}
	}
	if t == Natural {
		switch t = p.addr.naturalType(); {
		case t == S5TIME:
			return badKey("address", `%v is a timer; did you mean kind "timer"?`, p.addr)
		case t == DWORD && preferReal:
			t = REAL
		case valueOr(m.Min, 0) < 0 || valueOr(m.Max, 0) < 0:
			t = t.signed()
		}
	}
	if t == STRING || t == BYTES || t == S5TIME {
		return badKey("type", "kind %q moves a number, not type %v", p.kind.name, t)
	}
	if err := t.suits(p.addr); err != nil {
		return &MotionError{Key: "type", Err: err}
	}
	p.typ = t
	return nil
}

func (p *plan) setEvery(m Motion, byDefault time.Duration) *MotionError {
	if p.every = cmp.Or(m.Every, byDefault); p.every < shortestStep {
		return badKey("every", "steps are at least %v apart, not %v", shortestStep, p.every)
	}
	return nil
}

func (p *plan) setRange(m Motion, low, high float64) *MotionError {
	p.low, p.high = valueOr(m.Min, low), valueOr(m.Max, high)
	if err := cmp.Or(p.checkBound("min", p.low), p.checkBound("max", p.high)); err != nil {
		return err
	}
	if p.low < p.high {
		return nil
	}
	low, high = p.low, p.high
	switch {
	case m.Max == nil:
		return badKey("min", "min (%s) must be below max, which is %s by default", formatNumber(low), formatNumber(high))
	case m.Min == nil:
		return badKey("max", "max (%s) must be above min, which is %s by default", formatNumber(high), formatNumber(low))
	}
	return badKey("max", "max (%s) must be above min (%s)", formatNumber(high), formatNumber(low))
}

func (p *plan) checkBound(key string, n float64) *MotionError {
	if math.IsNaN(n) || math.IsInf(n, 0) {
		return badKey(key, "%s must be a finite number, not %v", key, n)
	}
	if err := p.typ.holds(n); err != nil {
		return &MotionError{Key: key, Err: err}
	}
	return nil
}

func valueOr(n *float64, byDefault float64) float64 {
	if n == nil {
		return byDefault
	}
	return *n
}

func isWhole(n float64) bool { return n == math.Trunc(n) }
