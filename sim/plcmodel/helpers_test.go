package plcmodel_test

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// rig is a running CPU with DB1 of 256 bytes, on a manual clock.
type rig struct {
	*plcmodel.CPU
	*clock.Manual
	tb testing.TB
}

func config(motions ...plcmodel.Motion) plcmodel.Config {
	return plcmodel.Config{Mode: plcmodel.Run, DBs: map[int]int{1: 256}, Motions: motions}
}

func newRig(tb testing.TB, c plcmodel.Config) rig {
	tb.Helper()
	manual := clock.NewManual()
	c.Clock = manual
	cpu, err := plcmodel.New(c)
	if err != nil {
		tb.Fatal(err)
	}
	return rig{cpu, manual, tb}
}

func (r rig) hex(address string, size int) string {
	r.tb.Helper()
	data := make([]byte, size)
	if err := r.Read(addr(r.tb, address).Location, data); err != nil {
		r.tb.Fatal(err)
	}
	return fmt.Sprintf("% X", data)
}

func (r rig) show(address string, t plcmodel.Type) string {
	r.tb.Helper()
	a := addr(r.tb, address)
	text, err := plcmodel.Format(a, t, unhex(r.tb, r.hex(address, a.Size())))
	if err != nil {
		r.tb.Fatal(err)
	}
	return text
}

func (r rig) set(address string, t plcmodel.Type, text string) {
	r.tb.Helper()
	v, err := plcmodel.ParseValue(addr(r.tb, address), t, text)
	if err == nil {
		err = r.Set(v)
	}
	if err != nil {
		r.tb.Fatal(err)
	}
}

func addr(tb testing.TB, text string) plcmodel.Address {
	tb.Helper()
	a, err := plcmodel.ParseAddress(text)
	if err != nil {
		tb.Fatal(err)
	}
	return a
}

func unhex(tb testing.TB, text string) []byte {
	tb.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func wantError(tb testing.TB, what any, err error, part string) {
	tb.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		tb.Errorf("%v: got error %v, want one with %q", what, err, part)
	}
}
