package plcmodel_test

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

func TestBoundsAreTheSameEverywhere(t *testing.T) {
	c := config()
	c.Sizes = plcmodel.Sizes{M: 16, I: 1, C: 8, T: 4}
	r := newRig(t, c)
	for _, tc := range []struct {
		at       plcmodel.Location
		size     int
		want     error
		sentence string
	}{
		{addr(t, "DB1.DBB0").Location, 256, nil, ""},
		{addr(t, "DB1.DBB255").Location, 1, nil, ""},
		{addr(t, "C7").Location, 2, nil, ""},
		{plcmodel.Location{Area: plcmodel.M, DB: 9}, 16, nil, ""},
		{addr(t, "DB2.DBB0").Location, 1, plcmodel.ErrNoBlock, "DB2.DBB0 is in DB2, which the PLC does not have"},
		{plcmodel.Location{Area: 99}, 1, plcmodel.ErrNoBlock, "Area(99)"},
		{addr(t, "DB1.DBB300").Location, 2, plcmodel.ErrStart, "DB1.DBW300 is outside DB1, which has 256 bytes"},
		{addr(t, "DB1.DBB256").Location, 0, plcmodel.ErrStart, "DB1.DBB256 is outside"},
		{addr(t, "DB1.DBB253").Location, 4, plcmodel.ErrEnd, "DB1.DBD253 ends outside DB1"},
		{addr(t, "MB10").Location, 7, plcmodel.ErrEnd, "7 bytes from MB10 end outside area M, which has 16 bytes"},
		{addr(t, "IB1").Location, 1, plcmodel.ErrStart, "area I, which has 1 byte"},
		{addr(t, "QB0").Location, 1, plcmodel.ErrStart, "area Q, which has 0 bytes"},
		{addr(t, "C8").Location, 2, plcmodel.ErrStart, "C8 is outside area C, which has 8 counters"},
		{addr(t, "T3").Location, 4, plcmodel.ErrEnd, "4 bytes from T3 end outside area T, which has 4 timers"},
		{plcmodel.Location{Area: plcmodel.M, Offset: -1}, 1, plcmodel.ErrStart, "outside"},
		{plcmodel.Location{Area: plcmodel.T, Offset: math.MaxInt}, 2, plcmodel.ErrStart, "outside"},
	} {
		data := make([]byte, tc.size)
		checked := c.Check(tc.at, tc.size)
		set := r.Set(plcmodel.Value{Address: plcmodel.Address{Location: tc.at}, Data: data})
		for _, err := range []error{r.Read(tc.at, data), r.Write(tc.at, data), checked, set} {
			if !errors.Is(err, tc.want) {
				t.Errorf("%d bytes at %v: got %v, want %v", tc.size, tc.at, err, tc.want)
			}
		}
		if tc.want != nil {
			wantError(t, tc.at, checked, tc.sentence)
		}
	}
}

func TestAreasAreApartAndCountersAreWords(t *testing.T) {
	r := newRig(t, config())
	starts := []string{"DB1.DBB0", "MB0", "IB0", "QB0", "C0", "T0"}
	for i, start := range starts {
		if err := r.Write(addr(t, start).Location, []byte{0, 0, 0, byte(i + 1)}); err != nil {
			t.Fatal(err)
		}
	}
	var got []string
	for _, second := range []string{"DB1.DBW2", "MW2", "IW2", "QW2", "C1", "T1"} {
		got = append(got, r.hex(second, 2))
	}
	if want := []string{"00 01", "00 02", "00 03", "00 04", "00 05", "00 06"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestRefusedWriteChangesNothing(t *testing.T) {
	r := newRig(t, config())
	good := plcmodel.Value{Address: addr(t, "MB254"), Data: []byte{1}}
	ninthBit := addr(t, "M255.0")
	ninthBit.Bit = 8
	for want, err := range map[string]error{
		"the end is outside": r.Write(good.Address.Location, []byte{1, 2, 3}),
		"M256.1 is outside":  r.Set(good, plcmodel.Value{Address: addr(t, "M256.1"), Data: []byte{1}}),
		"byte 0 or 1":        r.Set(good, plcmodel.Value{Address: addr(t, "M255.0"), Data: []byte{2}}),
		"M255.0 is a bit":    r.Set(good, plcmodel.Value{Address: addr(t, "M255.0")}),
		"numbered 0 to 7":    r.Set(good, plcmodel.Value{Address: ninthBit, Data: []byte{1}}),
	} {
		wantError(t, "write", err, want)
	}
	if got := r.hex("MB254", 2); got != "00 00" {
		t.Errorf("memory is %s", got)
	}
}

func TestShape(t *testing.T) {
	c := plcmodel.Config{DBs: map[int]int{10: 65536, 65535: 1, 2: 5}}
	r := newRig(t, c)
	c.DBs[3] = 1
	if got := r.DBs(); !slices.Equal(got, []int{2, 10, 65535}) {
		t.Errorf("DBs are %v", got)
	}
	for address, want := range map[string]int{"DB10.DBB0": 65536, "DB3.DBB0": 0, "MB0": 256, "IB0": 128, "QB0": 128, "C0": 256, "T0": 256} {
		a := addr(t, address)
		if got, ok := r.Size(a.Area, a.DB); got != want || ok != (want > 0) {
			t.Errorf("%s: size %d, %v", address, got, ok)
		}
	}
	if got, want := c.Bytes(), int64(65536+1+5+1+256+128+128+512+512); got != want {
		t.Errorf("%d bytes, want %d", got, want)
	}
	if r.SetMode(200); r.Mode() != plcmodel.Unknown {
		t.Errorf("mode is %v", r.Mode())
	}
}

func TestBadConfigIsRefusedWithEveryReason(t *testing.T) {
	c := plcmodel.Config{
		Mode:    4,
		DBs:     map[int]int{0: 1, 65536: 1, 1: 0, 2: 65537, 3: math.MaxInt, 4: math.MaxInt},
		Sizes:   plcmodel.Sizes{M: -1, T: 65537},
		Motions: make([]plcmodel.Motion, plcmodel.MaxMotions+1),
	}
	_, err := plcmodel.New(c)
	for _, want := range []string{
		"unknown mode 4", "no DB0", "no DB65536", "DB1 cannot have 0 bytes", "DB2 cannot have 65537 bytes",
		"area M cannot have -1 bytes", "area T cannot have 65537 timers", "at most 4096 motions",
	} {
		wantError(t, "New", err, want)
		wantError(t, "Validate", c.Validate(), want)
	}
	if c.Bytes() < 3*plcmodel.MaxSize {
		t.Errorf("huge sizes add up to %d", c.Bytes())
	}
}

func TestReadAndWriteAllocateNothing(t *testing.T) {
	r := newRig(t, config(everyKind()...))
	data := make([]byte, 222)
	for _, address := range []string{"DB1.DBB0", "T0", "DB2.DBB0", "DB1.DBB256", "DB1.DBB255"} {
		at := addr(t, address).Location
		if n := testing.AllocsPerRun(20, func() {
			r.Advance(time.Second)
			_, _ = r.Read(at, data), r.Write(at, data)
		}); n != 0 {
			t.Errorf("%s: %v allocations", address, n)
		}
	}
}

func TestNobodySeesHalfAWrite(t *testing.T) {
	r := newRig(t, config(plcmodel.Motion{Kind: "counter", Address: "MW0"}))
	low, high := addr(t, "DB1.DBB0"), addr(t, "DB1.DBB128")
	var wg sync.WaitGroup
	for worker := range byte(4) {
		wg.Go(func() {
			mine, seen := bytes.Repeat([]byte{worker}, 256), make([]byte, 256)
			for i := range 300 {
				r.Advance(time.Second)
				r.SetMode(plcmodel.Mode(i % 3))
				err := errors.Join(r.Write(low.Location, mine),
					r.Set(plcmodel.Value{Address: low, Data: mine[:128]}, plcmodel.Value{Address: high, Data: mine[128:]}),
					r.Read(low.Location, seen))
				if err != nil || bytes.Count(seen, seen[:1]) != len(seen) {
					t.Errorf("read % X, %v", seen, err)
					return
				}
			}
		})
	}
	wg.Wait()
}

func BenchmarkRead(b *testing.B) {
	for _, bc := range []struct {
		name    string
		motions []plcmodel.Motion
		pause   time.Duration
	}{
		{"still", nil, 0},
		{"moving/no-step-due", everyKind(), 0},
		{"moving/after-1s", everyKind(), time.Second},
		{"moving/after-1m", everyKind(), time.Minute},
	} {
		b.Run(bc.name, func(b *testing.B) {
			r, at, data := newRig(b, config(bc.motions...)), addr(b, "DB1.DBB0").Location, make([]byte, 222)
			b.ReportAllocs()
			for b.Loop() {
				if bc.pause > 0 {
					r.Advance(bc.pause)
				}
				if err := r.Read(at, data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkNew(b *testing.B) {
	for name, c := range map[string]plcmodel.Config{"still": config(), "moving": config(everyKind()...)} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := plcmodel.New(c); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
