package rcx

import (
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const (
	resetModeMask = 0x0F
	consoleStart  = 4 // the highest mode; like a boot start, it stays in the loader

	// fetchTime is how long a restart waits for the host to fetch its confirmation.
	fetchTime = time.Second
)

func (k *Kernel) resetTime() time.Duration { return max(k.config.Boot.Time, lowTime) }

func (k *Kernel) reset(mode dpm.ResetMode) { k.restart(mode, k.resetTime()) }

// serveResetFlag is section 4.9.2.1.
func (k *Kernel) serveResetFlag() {
	host := k.flags.hostFlags()
	if host&dpm.Reset == 0 || k.mailbox == nil && k.phase != Failed {
		k.boot.ignoredReset = false
		return
	}
	var control dpm.SystemControl
	k.image.Load(dpm.SystemControlOffset, &control)
	if control.Command != dpm.ResetCookie {
		if !k.boot.ignoredReset {
			k.log.Printf(journal.Note, 0, "the reset flag is ignored: ulSystemCommandCOS holds 0x%08X, not the cookie 0x%08X",
				control.Command, dpm.ResetCookie)
			k.config.Checker.At(checker.ResetCookie, dpm.SystemControlOffset,
				"the host set HSF_RESET while ulSystemCommandCOS held 0x%08X, not the cookie 0x%08X", control.Command, dpm.ResetCookie)
		}
		k.boot.ignoredReset = true
		return
	}
	mode := control.Mode & resetModeMask
	switch {
	case host&dpm.BootStart != 0:
		mode = dpm.LoaderStart
	case mode > consoleStart:
		k.log.Printf(journal.Note, 0, "there is no reset mode %d, so this is a cold start", mode)
		mode = dpm.ColdStart
	}
	k.reset(mode)
}

func (k *Kernel) resetByPacket(r *Request) (any, error) {
	request := decode[body.Reset](r.Data)
	mode := dpm.ResetMode(request.Mode & resetModeMask)
	if mode > consoleStart {
		return nil, because(packet.InvalidParameter, "there is no reset mode %d", mode)
	}
	k.afterAnswer(r, packet.System, time.Duration(request.Milliseconds)*time.Millisecond, func() { k.reset(mode) })
	return nil, nil
}

// deferredAction is a restart that waits for its time and for its confirmation
// to be fetched: drivers do not read a mailbox whose READY is low.
type deferredAction struct {
	target       uint32 // as in ulDest
	run          func()
	timer        *Timer
	due, fetched bool
}

// afterAnswer replaces an earlier action for the same target, which bounds the list.
func (k *Kernel) afterAnswer(r *Request, target uint32, delay time.Duration, run func()) {
	k.takeDeferred(func(a *deferredAction) bool { return a.target == target })
	action := &deferredAction{target: target, run: run, due: delay == 0}
	action.timer = k.core.NewTimer(func() {
		if action.due {
			action.fetched = true // we have waited long enough
		} else {
			action.due = true
			action.timer.Start(fetchTime)
		}
		k.unsettled = true
	})
	if action.due {
		delay = fetchTime
	}
	action.timer.Start(delay)
	r.then, k.deferred = action, append(k.deferred, action)
}

func (k *Kernel) runDeferred() {
	if action := k.takeDeferred(func(a *deferredAction) bool { return a.due && a.fetched }); action != nil {
		action.run()
		k.unsettled = true
	}
}

func (k *Kernel) takeDeferred(wanted func(*deferredAction) bool) *deferredAction {
	i := slices.IndexFunc(k.deferred, wanted)
	if i < 0 {
		return nil
	}
	action := k.deferred[i]
	action.timer.Stop()
	k.deferred = slices.Delete(k.deferred, i, i+1)
	return action
}

func (k *Kernel) cancelDeferred() {
	for _, action := range k.deferred {
		action.timer.Stop()
	}
	k.deferred = nil
}
