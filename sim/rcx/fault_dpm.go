package rcx

import (
	"cmp"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
)

// defaultFatal is RCX_SYS_MEM_ALLOC, the one system error that can arise while running.
const defaultFatal dpm.SystemError = 18

// gate stands before one kind of handshake. The fault seam judges each handshake once.
type gate struct {
	judged bool
	pause  mishap.Pause
}

func (g *gate) reset() {
	g.judged = false
	g.pause.Stop()
}

// passes is asked while a handshake is pending, and says whether to answer it now.
func (k *Kernel) passes(g *gate, op string, channel int) bool {
	if !g.judged {
		if !k.config.Faults.Armed(fault.DPM) {
			return true
		}
		effect := k.config.Faults.Check(fault.Operation{On: fault.DPM, Op: op, Channel: channel})
		g.judged = true
		if effect.Delay > 0 {
			g.pause.Start(k.core, &effect, effect.Delay, func() { k.suffer(g, effect) })
		} else if effect.Fired() {
			k.suffer(g, effect)
		}
	}
	if g.pause.Running() || len(k.strikes) > 0 {
		return false
	}
	g.judged = false
	return true
}

func (k *Kernel) suffer(g *gate, effect fault.Effect) {
	k.unsettled = true
	switch effect.Kind {
	case fault.Stuck:
		g.pause.Last(k.core, &effect, func() { k.unsettled = true })
	case fault.LoseReady, fault.Fatal:
		// Not here: the caller is in the middle of what this takes away.
		k.strikes = append(k.strikes, effect)
	}
}

// strikeNow takes the rules that wait for no operation.
func (k *Kernel) strikeNow(effect fault.Effect) {
	k.core.Lock()
	defer k.core.Unlock()
	k.suffer(nil, effect)
}

func (k *Kernel) serveStrikes() {
	strikes := k.strikes
	k.strikes = nil
	for _, effect := range strikes {
		switch channel := k.channel(uint32(effect.Channel)); {
		case k.mailbox == nil:
		case effect.Kind == fault.Fatal:
			k.halt()
			k.status.Error = cmp.Or(dpm.SystemError(effect.Code), defaultFatal)
			k.startSystem(Failed)
		case channel != nil:
			channel.readyLost.Last(k.core, &effect, channel.touch)
			channel.touch()
		case effect.Channel < 0:
			k.readyLost.Last(k.core, &effect, k.showReady)
			k.showReady()
		}
	}
}

func (k *Kernel) showReady() {
	k.flags.device = withBit(k.flags.device, dpm.Ready, !k.readyLost.Running())
	k.unsettled = true
}

// judgeStart shows a start to the fault seam, and goes on with it after any delay.
func (k *Kernel) judgeStart() {
	effect := k.config.Faults.Check(fault.Operation{On: fault.DPM, Op: "boot", Channel: fault.SystemChannel})
	start := func() {
		var failure dpm.SystemError
		if effect.Kind == "" {
			failure = dpm.SystemError(effect.Code)
		}
		k.comeUp(failure)
		k.suffer(nil, effect)
	}
	if effect.Delay == 0 {
		start()
		return
	}
	if k.phase != Starting {
		k.enter(Starting)
	}
	k.boot.pause.Start(k.core, &effect, effect.Delay, start)
}
