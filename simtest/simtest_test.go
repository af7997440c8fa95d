package simtest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// recorder stands for a test whose failure is expected.
type recorder struct {
	testing.TB
	output   string
	failed   bool
	cleanups []func()
}

func (r *recorder) Log(args ...any)   { r.output += fmt.Sprintln(args...) }
func (r *recorder) Error(args ...any) { r.Log(args...); r.failed = true }
func (r *recorder) Failed() bool      { return r.failed }
func (r *recorder) Cleanup(f func())  { r.cleanups = append(r.cleanups, f) }

func (r *recorder) end() {
	for _, cleanup := range slices.Backward(r.cleanups) {
		cleanup()
	}
}

func TestOnlyAFailedTestGetsTheJournal(t *testing.T) {
	for _, strict := range []bool{false, true} {
		r := &recorder{TB: t}
		b := Start(r, &scenario.Scenario{}, func(b *Bench) { b.strict = strict })
		b.Card().Image().Write(dpm.SystemInfoOffset+8, []byte{0xFF})
		r.end()
		told := strings.Contains(r.output, "device-memory") && strings.Contains(r.output, "gw1 device state running")
		if r.failed != strict || told != strict || b.Phase() != rcx.Off {
			t.Errorf("strict %t: failed %t, phase %q, output:\n%s", strict, r.failed, b.Phase(), r.output)
		}
	}
}
