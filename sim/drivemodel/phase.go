package drivemodel

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/sis"
)

const parameterMode, operatingMode = 2, 4

type phases struct {
	current uint8
	next    uint8 // 0 unless a switch is running
	due     time.Time
	// failure is why the last switch failed, until a master has read the phase.
	failure sis.Code
}

func (p *phases) catchUp(now time.Time) {
	if p.next != 0 && !now.Before(p.due) {
		p.current, p.next = p.next, 0
	}
}

func (d *Drive) checkSwitch(to uint8) sis.Code {
	switch {
	case d.phases.next != 0:
		return sis.Switching
	case to != parameterMode && to != operatingMode:
		return sis.NoPhase
	case to != d.phases.current && d.isEnabled():
		return sis.DriveEnabled
	}
	return 0
}

// switchPhase is service 1D.
func (d *Drive) switchPhase(command []byte) []byte {
	if len(command) != 1 {
		return sis.SwitchPhase.Reply(sis.Unusable, command)
	}
	p, to := &d.phases, command[0]
	code := d.checkSwitch(to)
	if code != sis.Switching { // the switch that runs has not failed
		p.failure = code
	}
	if code != 0 {
		return sis.SwitchPhase.Refusal(code, command, p.current)
	}
	if to != p.current {
		p.next, p.due = to, d.clock.Now().Add(d.config.SwitchTime)
	}
	return sis.SwitchPhase.Reply(sis.Done, command)
}

// readPhase is service 12.
func (d *Drive) readPhase() []byte {
	p := &d.phases
	if code := p.failure; code != 0 {
		p.failure = 0
		return sis.ReadPhase.Refusal(code, nil, p.current)
	}
	return sis.ReadPhase.Reply(sis.Done, nil, p.current)
}

// enterPhase returns what the commands C0400 and C0200 do.
func enterPhase(to uint8) func(*Drive) bool {
	return func(d *Drive) bool {
		if d.checkSwitch(to) != 0 {
			return false
		}
		d.phases.current = to
		return true
	}
}
