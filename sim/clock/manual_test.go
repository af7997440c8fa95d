package clock_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
)

func TestTimerRunsOnItsDeadlineAndNotBefore(t *testing.T) {
	c := clock.NewManual()
	runs := 0
	c.AfterFunc(time.Second, func() { runs++ })
	for _, step := range []struct {
		by   time.Duration
		want int
	}{{time.Second - 1, 0}, {1, 1}, {time.Hour, 1}} {
		if c.Advance(step.by); runs != step.want {
			t.Fatalf("at %v: %d runs, want %d", c.Now(), runs, step.want)
		}
	}
}

func TestTimersRunByDeadlineThenInTheOrderSet(t *testing.T) {
	c := clock.NewManual()
	start := c.Now()
	var got []string
	note := func(name string) func() {
		return func() { got = append(got, fmt.Sprint(name, "@", c.Now().Sub(start))) }
	}
	moved := c.AfterFunc(time.Second, note("moved"))
	c.AfterFunc(3*time.Second, note("a"))
	c.AfterFunc(3*time.Second, note("b"))
	c.AfterFunc(time.Second, func() { c.AfterFunc(time.Second, note("nested")) })
	stopped := c.AfterFunc(time.Second, note("stopped"))
	if !moved.Reset(3*time.Second) || !stopped.Stop() || stopped.Stop() {
		t.Error("Reset and Stop must report whether the timer was waiting")
	}
	c.Advance(time.Minute)
	if want := []string{"nested@2s", "a@3s", "b@3s", "moved@3s"}; !slices.Equal(got, want) {
		t.Errorf("ran %v, want %v", got, want)
	}
}

func ExampleManual() {
	c := clock.NewManual()
	c.AfterFunc(time.Minute, func() { fmt.Println("due at", c.Now().Format(time.TimeOnly)) })
	c.Advance(time.Hour)
	// Output: due at 00:01:00
}

func TestExtendFromATimerAndFromOutside(t *testing.T) {
	c := clock.NewManual()
	start := c.Now()
	c.AfterFunc(time.Second, func() { c.Extend(time.Minute) })
	c.Extend(2 * time.Second)
	if got := c.Now().Sub(start); got != 62*time.Second {
		t.Errorf("the clock moved by %v", got)
	}
}
