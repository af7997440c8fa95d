package plcmodel_test

import (
	"errors"
	"math"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

var badMotions = []struct {
	motion    motion
	key, want string
}{
	{motion{Address: "MW0"}, "kind", "needs a kind"},
	{motion{Kind: "sinus", Address: "MW0"}, "kind", "use counter, ramp, sine, toggle, noise, timer or copy"},
	{motion{Kind: "ramp"}, "address", "needs an address"},
	{motion{Kind: "ramp", Address: "M10"}, "address", "the width is missing"},
	{motion{Kind: "ramp", Address: "DB1.DBW300"}, "address", "DB1.DBW300 is outside DB1, which has 256 bytes"},
	{motion{Kind: "ramp", Address: "M0.0"}, "address", `kind "toggle"`},
	{motion{Kind: "ramp", Address: "T0"}, "address", `kind "timer"`},
	{motion{Kind: "ramp", Address: "MW0", Step: new(0.0)}, "step", `kind "ramp" has no key "step"; it takes type, every, period, min, max`},
	{motion{Kind: "ramp", Address: "MW0", Period: 19 * ms}, "period", "at least two steps of 10ms"},
	{motion{Kind: "ramp", Address: "MW0", Type: "REAL"}, "type", "did you mean MD0?"},
	{motion{Kind: "ramp", Address: "MB0", Type: "STRING"}, "type", "moves a number"},
	{motion{Kind: "ramp", Address: "MW0", Min: new(200.0)}, "min", "max, which is 100 by default"},
	{motion{Kind: "ramp", Address: "MW0", Max: new(-1.0)}, "max", "min, which is 0 by default"},
	{motion{Kind: "sine", Address: "MW0", Min: new(5.0), Max: new(5.0)}, "max", "must be above min (5)"},
	{motion{Kind: "sine", Address: "MW0", Max: new(1.5)}, "max", "whole numbers"},
	{motion{Kind: "sine", Address: "MD0", Max: new(math.Inf(1))}, "max", "finite"},
	{motion{Kind: "noise", Address: "MB0", Max: new(256.0)}, "max", "0 to 255"},
	{motion{Kind: "noise", Address: "MB0", Type: "x"}, "type", "unknown type"},
	{motion{Kind: "noise", Address: "MB0", Period: time.Second}, "period", "has no key"},
	{motion{Kind: "counter", Address: "M0.0"}, "address", `kind "toggle"`},
	{motion{Kind: "counter", Address: "MW0", Every: ms - 1}, "every", "at least 1ms"},
	{motion{Kind: "counter", Address: "MW0", Step: new(0.0)}, "step", "never move"},
	{motion{Kind: "counter", Address: "MW0", Step: new(0.5)}, "step", "whole steps"},
	{motion{Kind: "counter", Address: "MB0", Step: new(-256.0)}, "step", "too large for the range 0 to 255"},
	{motion{Kind: "counter", Address: "MD0", Step: new(0.5), Max: new(0.5)}, "step", "too large"},
	{motion{Kind: "counter", Address: "MW0", Restart: true}, "restart", "has no key"},
	{motion{Kind: "toggle", Address: "MB3"}, "address", "did you mean M3.0?"},
	{motion{Kind: "toggle", Address: "M0.0", Min: new(0.0)}, "min", "has no key"},
	{motion{Kind: "timer", Address: "C0"}, "address", "C0 is a counter"},
	{motion{Kind: "timer", Address: "T0", Every: ms}, "every", "has no key"},
	{motion{Kind: "copy", Address: "MB0"}, "from", "needs the address"},
	{motion{Kind: "copy", Address: "MB0", From: "X"}, "from", "bad address"},
	{motion{Kind: "copy", Address: "MB0", From: "Q0.0"}, "from", "only to a bit"},
	{motion{Kind: "copy", Address: "MB0", From: "QW0"}, "from", "use one width, or give length"},
	{motion{Kind: "copy", Address: "MB0", From: "QB0", Length: 129}, "from", "end outside area Q"},
	{motion{Kind: "copy", Address: "MB0", From: "MB3", Length: 4}, "from", "overlaps itself"},
	{motion{Kind: "copy", Address: "MB0", From: "QB0", Length: -1}, "length", "not -1"},
	{motion{Kind: "copy", Address: "MB0", From: "C0", Length: 3}, "length", "even"},
	{motion{Kind: "copy", Address: "M0.0", From: "Q0.0", Length: 1}, "length", "counts bytes"},
}

func wantMotionError(t *testing.T, err error, index int, key, part string) {
	t.Helper()
	var bad *plcmodel.MotionError
	if !errors.As(err, &bad) || bad.Index != index || bad.Key != key {
		t.Errorf("got %v, want an error at key %s of motion %d", err, key, index)
		return
	}
	wantError(t, key, bad.Unwrap(), part)
}

func TestBadMotionTellsItsKey(t *testing.T) {
	for _, tc := range badMotions {
		wantMotionError(t, config().CheckMotion(tc.motion), 0, tc.key, tc.want)
		wantMotionError(t, config(motion{Kind: "timer", Address: "T9"}, tc.motion).Validate(), 1, tc.key, tc.want)
	}
	for _, m := range everyKind() {
		if err := config().CheckMotion(m); err != nil {
			t.Error(err)
		}
	}
}

func TestMotionsMustNotConflict(t *testing.T) {
	apart := []motion{
		{Kind: "counter", Address: "MW4"}, {Kind: "toggle", Address: "M0.1"}, {Kind: "toggle", Address: "M0.0"},
		{Kind: "ramp", Address: "MW2"}, {Kind: "ramp", Address: "QW2"}, {Kind: "timer", Address: "T1"},
		{Kind: "copy", Address: "MB10", From: "MB11"}, {Kind: "copy", Address: "MB11", From: "MB12"},
	}
	if err := config(apart...).Validate(); err != nil {
		t.Fatal(err)
	}
	for _, tc := range []struct {
		more      motion
		key, want string
	}{
		{motion{Kind: "toggle", Address: "M5.7"}, "address", "M5.7 overlaps the counter at MW4 (motion 1)"},
		{motion{Kind: "noise", Address: "MB0"}, "address", "overlaps the toggle at M0.0"},
		{motion{Kind: "copy", Address: "T0", From: "IB0", Length: 4}, "address", "overlaps the timer at T1"},
		{motion{Kind: "copy", Address: "MB12", From: "MB10"}, "from", "closes a circle"},
	} {
		wantMotionError(t, config(append(apart, tc.more)...).Validate(), len(apart), tc.key, tc.want)
	}
}

// Whatever is accepted must run, and end the same in one step as in two.
func FuzzMotion(f *testing.F) {
	add := func(m motion) {
		number := func(n *float64) float64 {
			if n == nil {
				return 0
			}
			return *n
		}
		f.Add(m.Kind, m.Address, m.Type, m.From, int64(m.Every), int64(m.Period), number(m.Step), number(m.Min), number(m.Max), m.Length)
	}
	for _, m := range everyKind() {
		add(m)
	}
	for _, tc := range badMotions {
		add(tc.motion)
	}
	f.Fuzz(func(t *testing.T, kind, address, typ, from string, every, period int64, step, low, high float64, length int) {
		given := func(n float64) *float64 {
			if n == 0 {
				return nil
			}
			return &n
		}
		c := config(motion{
			Kind: kind, Address: address, Type: typ, From: from, Length: length,
			Every: time.Duration(every), Period: time.Duration(period), Step: given(step), Min: given(low), Max: given(high),
		})
		if c.Validate() != nil {
			return
		}
		once, twice, size := newRig(t, c), newRig(t, c), addr(t, address).Size()
		twice.Advance(1234 * ms)
		twice.hex(address, size)
		twice.Advance(time.Hour)
		once.Advance(time.Hour + 1234*ms)
		if a, b := once.hex(address, size), twice.hex(address, size); a != b {
			t.Fatalf("%s in one step, %s in two", a, b)
		}
	})
}
