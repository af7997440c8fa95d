package rcx

import (
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
)

// Core is a device's one processor. Whoever has locked it may touch the kernel
// and its stacks, and must not block. What the work changed reaches the dual-port
// memory in one step, at Unlock.
type Core struct {
	mu     sync.Mutex
	clock  clock.Clock
	settle func()
}

// NewCore returns a core for one kernel and its stacks.
func NewCore(c clock.Clock) *Core { return &Core{clock: c, settle: func() {}} }

// Lock takes the core.
func (c *Core) Lock() { c.mu.Lock() }

// Unlock gives the core back.
func (c *Core) Unlock() {
	c.settle()
	c.mu.Unlock()
}

// Now returns the time of the core's clock.
func (c *Core) Now() time.Time { return c.clock.Now() }

// Timer runs a function on the core. Its methods are called with the core locked,
// so once Stop has returned, the function does not run.
type Timer struct {
	core     *Core
	run      func()
	timer    clock.Timer
	deadline time.Time
	running  bool
}

// NewTimer returns a timer that is not running.
func (c *Core) NewTimer(run func()) *Timer { return &Timer{core: c, run: run} }

// Start lets the function run after d, in place of an earlier Start.
func (t *Timer) Start(d time.Duration) {
	t.running, t.deadline = true, t.core.Now().Add(d)
	if t.timer == nil {
		t.timer = t.core.clock.AfterFunc(d, t.fire)
	} else {
		t.timer.Reset(d)
	}
}

// Stop keeps the function from running.
func (t *Timer) Stop() {
	if t.running {
		t.running = false
		t.timer.Stop()
	}
}

// Running reports whether the function is still to run.
func (t *Timer) Running() bool { return t.running }

func (t *Timer) fire() {
	t.core.Lock()
	defer t.core.Unlock()
	// While we waited for the core, the timer may have been stopped or started anew.
	if t.running && !t.core.Now().Before(t.deadline) {
		t.running = false
		t.run()
	}
}
