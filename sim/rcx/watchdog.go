package rcx

import (
	"math"
	"time"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const minWatchdogTime = 20 // ms

// watchdog supervises the host (section 4.15). The host triggers it by copying
// next into its own cell.
type watchdog struct {
	cell    watchedWord
	gate    gate
	timer   *Timer
	time    time.Duration
	handled uint32 // the cell's value at the last trigger
	next    uint32
}

// resetWatchdog leaves it stopped. A value that the host left in its cell from
// before a channel init is no trigger.
func (c *Channel) resetWatchdog() {
	c.watchdog.cell.sample()
	c.followWatchdog()
}

func (c *Channel) followWatchdog() {
	w := &c.watchdog
	w.handled = w.cell.seen.Load()
	w.next = max(w.handled+1, 1) // 0 would stop the watchdog, so it never appears
	c.statusBlock.storeWord(dpm.HostWatchdogOffset, w.next)
}

// serveWatchdog reports whether there was a trigger.
func (c *Channel) serveWatchdog() bool {
	if w := &c.watchdog; w.cell.seen.Load() == w.handled || !c.kernel.passes(&w.gate, "watchdog", c.layout.Number) {
		return false
	}
	c.followWatchdog()
	c.restartWatchdog()
	return true
}

func (c *Channel) restartWatchdog() {
	if w := &c.watchdog; w.handled == 0 || w.time == 0 || c.failure != packet.OK {
		w.timer.Stop()
	} else {
		w.timer.Start(w.time)
	}
}

func (c *Channel) watchdogExpired() {
	// The host must not pay for a late poll of ours.
	c.watchdog.cell.sample()
	if c.serveWatchdog() {
		return
	}
	c.logState("watchdog tripped after %s", c.watchdog.time)
	c.fail(packet.WatchdogTimeout)
	c.switchBus(false)
}

func (c *Channel) getWatchdogTime(*Request) (any, error) {
	return uint32(c.watchdog.time / time.Millisecond), nil
}

func (c *Channel) setWatchdogTime(r *Request) (any, error) {
	ms := decode[uint32](r.Data)
	switch {
	case c.locked:
		return nil, packet.ConfigLocked
	case ms != 0 && (ms < minWatchdogTime || ms > math.MaxUint16):
		return nil, because(packet.InvalidWatchdogTime, "%d ms is neither 0 nor 20 to 65535", ms)
	}
	c.watchdog.time = time.Duration(ms) * time.Millisecond
	if c.watchdog.timer.Running() {
		c.restartWatchdog()
	}
	c.touch()
	return nil, nil
}
