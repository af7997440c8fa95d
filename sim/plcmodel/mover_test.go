package plcmodel_test

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

type motion = plcmodel.Motion

const ms = time.Millisecond

// everyKind moves the first 24 bytes of DB1, and T0 and T1. The copies come
// before what feeds them.
func everyKind() []motion {
	return []motion{
		{Kind: "copy", Address: "DB1.DBB20", From: "DB1.DBB16", Length: 4},
		{Kind: "copy", Address: "DB1.DBW16", From: "T0"},
		{Kind: "copy", Address: "DB1.DBX18.0", From: "DB1.DBX14.1"},
		{Kind: "counter", Address: "DB1.DBW0", Every: 70 * ms, Step: new(-7.0), Max: new(40000.0)},
		{Kind: "counter", Address: "DB1.DBD2", Every: 30 * ms, Step: new(0.1)},
		{Kind: "ramp", Address: "DB1.DBW6"},
		{Kind: "sine", Address: "DB1.DBD8"},
		{Kind: "noise", Address: "DB1.DBW12"},
		{Kind: "toggle", Address: "DB1.DBX14.1", Every: 250 * ms},
		{Kind: "timer", Address: "T0", Restart: true},
		{Kind: "timer", Address: "T1"},
	}
}

func TestCourseOfEachKind(t *testing.T) {
	const s = time.Second
	for _, tc := range []struct {
		name   string
		motion motion
		stored string
		as     plcmodel.Type
		pause  time.Duration
		want   string
	}{
		{"counter", motion{Kind: "counter", Address: "MW0"}, "", 0, 500 * ms, "0 0 1 1 2"},
		{"BYTE wraps", motion{Kind: "Counter", Address: "MB0"}, "254", 0, s, "254 255 0 1"},
		{"INT wraps", motion{Kind: "counter", Address: "MW0", Type: "int"}, "32767", plcmodel.INT, s, "32767 -32768"},
		{"DWORD down", motion{Kind: "counter", Address: "MD0", Step: new(-1.0)}, "1", 0, s, "1 0 4294967295"},
		{"BCD wraps", motion{Kind: "counter", Address: "C5"}, "998", 0, s, "998 999 0"},
		{"range", motion{Kind: "counter", Address: "MW0", Min: new(10.0), Max: new(14.0), Step: new(2.0)}, "", 0, s, "10 12 14 11"},
		{"down starts at max", motion{Kind: "counter", Address: "MW0", Min: new(1.0), Max: new(3.0), Step: new(-1.0)}, "", 0, s, "3 2 1 3"},
		{"max alone starts at 0", motion{Kind: "counter", Address: "MW0", Type: "INT", Max: new(1.0)}, "", 0, s, "0 1 0"},
		{"written out of range", motion{Kind: "counter", Address: "MW0", Min: new(10.0), Max: new(20.0)}, "99", 0, s, "99 10 11"},
		{"written no BCD", motion{Kind: "counter", Address: "C0"}, "16#00AF", plcmodel.WORD, s, "175 0 1"},
		{"written NaN", motion{Kind: "counter", Address: "MD0", Type: "REAL"}, "NaN", plcmodel.REAL, s, "NaN 0.0 1.0"},
		{"REAL wraps at max", motion{Kind: "counter", Address: "MD0", Step: new(0.1), Max: new(0.3)}, "", plcmodel.REAL, s, "0.0 0.1 0.2 0.0 0.1"},
		{"REAL down", motion{Kind: "counter", Address: "MD0", Step: new(-0.5), Max: new(360.0)}, "", plcmodel.REAL, s, "0.0 359.5"},
		{"REAL from a rounded min", motion{Kind: "counter", Address: "MD0", Step: new(0.5), Min: new(0.7)}, "", plcmodel.REAL, s, "0.7 1.2"},
		{"a year at once", motion{Kind: "counter", Address: "MD0", Every: ms, Step: new(4294967295.0)}, "", 0, 8760 * time.Hour, "0 2823738368"},
		{"toggle", motion{Kind: "toggle", Address: "M0.5"}, "true", 0, s, "true false true"},
		{"toggle twice", motion{Kind: "toggle", Address: "M0.5"}, "", 0, 2 * s, "false false"},
		{"ramp", motion{Kind: "ramp", Address: "MD0"}, "", plcmodel.REAL, 2500 * ms, "0.0 25.0 50.0 75.0 0.0"},
		{"whole ramp reaches max", motion{Kind: "ramp", Address: "MW0", Min: new(-1.0), Max: new(2.0), Period: 4 * s}, "", plcmodel.INT, s, "-1 0 1 2 -1"},
		{"ramp overwrites at its step", motion{Kind: "ramp", Address: "MB0", Every: s}, "77", 0, 500 * ms, "77 77 10 10 20"},
		{"sine", motion{Kind: "sine", Address: "MD0", Min: new(10.0), Max: new(30.0), Period: 4 * s}, "", plcmodel.REAL, s, "20.0 30.0 20.0 10.0 20.0"},
		{"whole sine", motion{Kind: "sine", Address: "MW0", Period: 8 * s}, "", 0, s, "50 85 100 85 50 15 0"},
		{"timer", motion{Kind: "timer", Address: "T3"}, "30ms", 0, 5 * ms, "30ms 30ms 20ms 20ms 10ms 10ms 0s 0s 0s"},
		{"timer keeps its base", motion{Kind: "timer", Address: "T3"}, "16#2002", plcmodel.WORD, s, "8194 8193 8192 8192"},
		{"timer restarts", motion{Kind: "timer", Address: "MW0", Restart: true}, "3s", plcmodel.S5TIME, s, "3s 2s 1s 3s 2s"},
		{"timer leaves no S5TIME alone", motion{Kind: "timer", Address: "T3"}, "16#00FF", plcmodel.WORD, s, "255 255"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			r := newRig(t, config(tc.motion))
			if tc.stored != "" {
				r.set(tc.motion.Address, tc.as, tc.stored)
			}
			var got []string
			for range strings.Fields(tc.want) {
				got = append(got, r.show(tc.motion.Address, tc.as))
				r.Advance(tc.pause)
			}
			if got := strings.Join(got, " "); got != tc.want {
				t.Errorf("got %s, want %s", got, tc.want)
			}
		})
	}
}

func (r rig) expect(address, want string) {
	r.tb.Helper()
	if got := r.show(address, plcmodel.Natural); got != want {
		r.tb.Errorf("%s is %s, want %s", address, got, want)
	}
}

func TestOnlyRunTimeCounts(t *testing.T) {
	for _, mode := range []plcmodel.Mode{plcmodel.Stop, plcmodel.Start, plcmodel.Unknown} {
		r := newRig(t, config(motion{Kind: "counter", Address: "MW0"}))
		r.Advance(1600 * ms)
		r.SetMode(mode)
		r.Advance(time.Hour)
		r.expect("MW0", "1")
		r.set("MW0", 0, "500")
		r.SetMode(plcmodel.Run)
		r.Advance(400*ms - 1)
		r.SetMode(plcmodel.Run)
		r.expect("MW0", "500")
		r.Advance(1)
		r.expect("MW0", "501")
	}
}

func TestTimerRunsFromItsWriteAndOnlyWithAMotion(t *testing.T) {
	r := newRig(t, config(motion{Kind: "timer", Address: "T1"}))
	r.Advance(1700 * ms)
	if err := r.Write(addr(t, "T0").Location, unhex(t, "21 27 21 27")); err != nil {
		t.Fatal(err)
	}
	r.Advance(time.Second - 1)
	r.set("T2", 0, "1s")
	r.expect("T1", "2m7s")
	r.Advance(1)
	r.expect("T1", "2m6s")
	r.expect("T0", "2m7s")
}

func TestCopyFollowsWritesAndMotionsWhileInRun(t *testing.T) {
	r := newRig(t, config(
		motion{Kind: "copy", Address: "MW10", From: "IW0"},
		motion{Kind: "copy", Address: "IB0", From: "QB0", Length: 3},
		motion{Kind: "copy", Address: "M0.7", From: "I2.0"},
		motion{Kind: "counter", Address: "QB2"},
	))
	r.set("QW0", 0, "1234")
	r.set("MB0", 0, "1")
	r.expect("MW10", "1234")
	r.Advance(time.Second)
	r.expect("MB0", "129")
	r.set("MW10", 0, "5")
	r.expect("MW10", "1234")

	r.set("QW0", 0, "7")
	r.SetMode(plcmodel.Stop)
	r.set("QW0", 0, "8")
	r.expect("MW10", "7")
	r.SetMode(plcmodel.Run)
	r.expect("MW10", "8")
}

func TestNoiseDependsOnSeedAndAddressAlone(t *testing.T) {
	course := func(seed uint64, address string, others ...motion) (values []string) {
		c := config(append(others, motion{Kind: "noise", Address: address, Min: new(-2.0), Max: new(2.0)})...)
		c.Seed = seed
		r := newRig(t, c)
		for range 1000 {
			values = append(values, r.show(address, plcmodel.INT))
			r.Advance(time.Second)
		}
		return values
	}
	first := course(7, "MW0")
	same := func(other []string) bool { return strings.Join(first, " ") == strings.Join(other, " ") }
	if !same(course(7, "MW0", motion{Kind: "noise", Address: "MW8"})) {
		t.Error("another motion shifted the noise")
	}
	if same(course(8, "MW0")) || same(course(7, "MW2")) || same(course(7, "DB1.DBW0")) {
		t.Error("another seed or address gave the same noise")
	}
	counts := map[string]int{}
	for _, value := range first {
		counts[value]++
	}
	for n := -2; n <= 2; n++ {
		if got := counts[strconv.Itoa(n)]; got < 150 || got > 250 || len(counts) != 5 {
			t.Fatalf("uneven draws: %v", counts)
		}
	}
}

func TestLookingChangesNothing(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		watched, alone := newRig(t, config(everyKind()...)), newRig(t, config(everyKind()...))
		memory := func(r rig) string { return r.hex("DB1.DBB0", 24) + r.hex("T0", 4) }
		for range 40 {
			pause := time.Duration(random.Int64N(int64(3 * time.Second)))
			alone.Advance(pause)
			for left := pause; left > 0; {
				part := min(left, time.Duration(random.Int64N(int64(time.Second))))
				watched.Advance(part)
				memory(watched)
				left -= part
			}
			disturb(t, random, watched, alone)
			memory(watched)
		}
		if a, b := memory(watched), memory(alone); a != b {
			t.Fatalf("seed %d:\nwatched %s\nalone   %s", seed, a, b)
		}
	}
}

// disturb does one random thing, or nothing, to each of the CPUs alike.
func disturb(t *testing.T, random *rand.Rand, rigs ...rig) {
	t.Helper()
	choice, n := random.IntN(8), random.IntN(1000)
	for _, r := range rigs {
		switch choice {
		case 0:
			r.SetMode(plcmodel.Stop)
		case 1, 2:
			r.SetMode(plcmodel.Run)
		case 3:
			r.set("T"+strconv.Itoa(n%2), 0, strconv.Itoa(n*100)+"ms")
		case 4, 5:
			r.set("DB1.DBB"+strconv.Itoa(n%24), 0, strconv.Itoa(n%251))
		}
	}
}
