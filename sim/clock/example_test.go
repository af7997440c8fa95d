package clock_test

import (
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
)

// A watchdog is triggered once, and then stepped to just before and onto its deadline.
func Example() {
	const timeout = 100 * time.Millisecond
	c := clock.NewManual()
	start, tripped := c.Now(), false
	watchdog := c.AfterFunc(timeout, func() { tripped = true })

	c.Advance(60 * time.Millisecond)
	watchdog.Reset(timeout)

	for _, step := range []time.Duration{timeout - time.Millisecond, time.Millisecond} {
		c.Advance(step)
		fmt.Println(c.Now().Sub(start), "tripped:", tripped)
	}
	// Output:
	// 159ms tripped: false
	// 160ms tripped: true
}
