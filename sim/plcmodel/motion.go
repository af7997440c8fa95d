package plcmodel

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Motion keeps one value moving while the CPU is in RUN. It is a scenario's
// [[plc.motion]] table. Each kind takes Address and the fields named here:
//
//	counter  Type, Every, Step, Min, Max    adds Step to what is stored, and wraps
//	ramp     Type, Every, Period, Min, Max  rises from Min to Max, then starts over
//	sine     Type, Every, Period, Min, Max  starts halfway and rises first
//	toggle   Every                          inverts a bit
//	noise    Type, Every, Min, Max          draws evenly, by seed, address and step number
//	timer    Restart                        counts the stored S5TIME down in its base
//	copy     From, Length                   shows what is at From
//
// A counter, toggle or timer goes on from what a client writes. A ramp, sine or
// noise overwrites it at its next step, and a copy at once.
type Motion struct {
	Address string `toml:"address"`
	Kind    string `toml:"kind" oneof:"counter ramp sine toggle noise timer copy"`
	// Type is a name for [ParseType]. By default the address decides, and it is
	// signed if Min or Max is negative. A double word is a REAL, except for a
	// counter of whole numbers.
	Type string `toml:"type"`
	// Every is the RUN time between two steps: by default 10 ms for a ramp or sine, else 1 s.
	Every time.Duration `toml:"every" min:"1ms"`
	// Period is the RUN time after which a ramp or sine repeats, by default 10 s.
	Period time.Duration `toml:"period" min:"2ms"`
	// Step is 1 by default. A negative one counts down.
	Step *float64 `toml:"step"`
	// Min and Max are 0 and 100 by default. For a counter Max is the end of its
	// type, and so is Min if neither is given.
	Min *float64 `toml:"min"`
	Max *float64 `toml:"max"`
	// From is the address to copy.
	From string `toml:"from"`
	// Length is the number of bytes to copy, by default the width of Address.
	Length int `toml:"length" min:"1" max:"131072"`
	// Restart makes a timer start over when it has run out.
	Restart bool `toml:"restart"`
}

// MotionError is what is wrong with one [Motion].
type MotionError struct {
	// Index is the motion's place in [Config.Motions]; 0 from [Config.CheckMotion].
	Index int
	// Key is the TOML key at fault. It may be one that is missing.
	Key string
	Err error
}

func (e *MotionError) Error() string { return e.Key + ": " + e.Err.Error() }

// Unwrap returns Err.
func (e *MotionError) Unwrap() error { return e.Err }

func badKey(key, format string, args ...any) *MotionError {
	return &MotionError{Key: key, Err: fmt.Errorf(format, args...)}
}

// CheckMotion reports, as a [*MotionError], whether m is right in itself and
// fits c's memory. Only [Config.Validate] finds conflicts between motions.
func (c Config) CheckMotion(m Motion) error {
	if _, err := c.planMotion(m); err != nil {
		return err
	}
	return nil
}

// plan is a Motion that was checked, with its defaults filled in.
type plan struct {
	kind  *kind
	index int
	addr  Address
	size  int // bytes from addr
	typ   Type

	every, period   time.Duration
	step, low, high float64
	from            Address
	restart         bool
}

func (p *plan) target() span { return p.addr.span(p.size) }

func (p *plan) start(c *CPU, seed uint64) mover { return p.kind.start(p, c, seed) }

func (p *plan) cell(c *CPU) cell {
	return cell{bytes: c.bytes(p.addr.Location, p.size), bit: p.addr.Bit, typ: p.typ}
}

// kind is one way to move.
type kind struct {
	name string
	keys []string // besides address and kind
	// plan fills in what the keys say; the address is there already.
	plan  func(*plan, Motion) *MotionError
	start func(p *plan, c *CPU, seed uint64) mover
}

var kinds = []kind{
	{"counter", []string{"type", "every", "step", "min", "max"}, planCounter, startCounter},
	{"ramp", []string{"type", "every", "period", "min", "max"}, planWave, startRamp},
	{"sine", []string{"type", "every", "period", "min", "max"}, planWave, startSine},
	{"toggle", []string{"every"}, planToggle, startCounter},
	{"noise", []string{"type", "every", "min", "max"}, planNoise, startNoise},
	{"timer", []string{"restart"}, planTimer, startTimer},
	{"copy", []string{"from", "length"}, planCopy, startCopy},
}

func findKind(name string) (*kind, error) {
	names := make([]string, len(kinds))
	for i := range kinds {
		if names[i] = kinds[i].name; strings.EqualFold(names[i], strings.TrimSpace(name)) {
			return &kinds[i], nil
		}
	}
	if name == "" {
		return nil, fmt.Errorf("a motion needs a kind: %s", oneOf(names))
	}
	return nil, fmt.Errorf("unknown kind %s; use %s", quote(name), oneOf(names))
}

func (k *kind) checkKeys(m Motion) *MotionError {
	for _, key := range []struct {
		name  string
		given bool
	}{
		{"type", m.Type != ""}, {"every", m.Every != 0}, {"period", m.Period != 0},
		{"step", m.Step != nil}, {"min", m.Min != nil}, {"max", m.Max != nil},
		{"from", m.From != ""}, {"length", m.Length != 0}, {"restart", m.Restart},
	} {
		if key.given && !slices.Contains(k.keys, key.name) {
			return badKey(key.name, "kind %q has no key %q; it takes %s", k.name, key.name, strings.Join(k.keys, ", "))
		}
	}
	return nil
}

func (c Config) planMotion(m Motion) (*plan, *MotionError) {
	k, err := findKind(m.Kind)
	if err != nil {
		return nil, &MotionError{Key: "kind", Err: err}
	}
	if err := k.checkKeys(m); err != nil {
		return nil, err
	}
	if m.Address == "" {
		return nil, &MotionError{Key: "address", Err: errors.New(`a motion needs an address, such as "DB1.DBW0"`)}
	}
	addr, err := ParseAddress(m.Address)
	if err != nil {
		return nil, &MotionError{Key: "address", Err: err}
	}
	p := &plan{kind: k, addr: addr, size: addr.Size()}
	if err := k.plan(p, m); err != nil {
		return nil, err
	}
	if err := checkAccess(c.size, p.addr, p.size); err != nil {
		return nil, &MotionError{Key: "address", Err: err}
	}
	if p.copies() {
		if err := checkAccess(c.size, p.from, p.size); err != nil {
			return nil, &MotionError{Key: "from", Err: err}
		}
	}
	return p, nil
}
