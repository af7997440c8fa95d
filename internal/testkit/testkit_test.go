package testkit_test

import (
	"fmt"
	"net"
	"runtime"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestServeRunsTheScenarioUntilStopped(t *testing.T) {
	d := testkit.Serve(t, "[[plc]]\nvalues = { MW4 = 4711 }")
	address := d.Devices[0].Netlink
	if got := testkit.Output(t, testkit.Binary(t), "read", "MW4", "--netlink", address); got != "4711\n" {
		t.Errorf("read printed %q", got)
	}
	d.Stop()
	if conn, err := net.Dial("tcp", address); err == nil {
		_ = conn.Close()
		t.Error("the daemon still listens")
	}
}

// verdict notes how a test would have ended.
type verdict struct {
	testing.TB
	text string
}

func (v *verdict) Errorf(format string, args ...any) { v.text += fmt.Sprintf(format, args...) }
func (v *verdict) Fatal(args ...any)                 { v.end("fail: ", args) }
func (v *verdict) Skip(args ...any)                  { v.end("skip: ", args) }

func (v *verdict) end(how string, args []any) {
	v.text += how + fmt.Sprint(args...)
	runtime.Goexit()
}

func verdictOf(t *testing.T, test func(*verdict)) string {
	t.Helper()
	v := &verdict{}
	t.Run("inner", func(t *testing.T) {
		v.TB = t
		done := make(chan struct{})
		go func() {
			defer close(done)
			test(v)
		}()
		<-done
	})
	return v.text
}

func TestAMissingProgramFailsOnlyInCI(t *testing.T) {
	for ci, want := range map[string]string{"": "skip: ", "true": "fail: "} {
		t.Setenv("CI", ci)
		got := verdictOf(t, func(v *verdict) { testkit.Program(v, "no-such-program") })
		if !strings.HasPrefix(got, want+"this test needs no-such-program") {
			t.Errorf("CI=%s: %s", ci, got)
		}
	}
}

func TestADaemonThatDoesNotStartShowsWhy(t *testing.T) {
	got := verdictOf(t, func(v *verdict) { testkit.Serve(v, "[[plc]]\nstaton = 2") })
	if !strings.HasPrefix(got, "fail: ") || !strings.Contains(got, "staton") {
		t.Errorf("got %s", got)
	}
}
