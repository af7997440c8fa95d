package drivemodel

import (
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/sim/sis"
)

// What a master writes to a command.
const (
	orderClear     = 0
	orderInterrupt = 1
	orderStart     = 3
)

// order starts, interrupts or clears a command. One that has ended must be cleared
// before it runs again.
func (d *Drive) order(p *parameter, order uint16) sis.Code {
	switch {
	case order == orderStart && (p.status == sis.CommandIdle || p.status == sis.CommandInterrupted):
		p.status, p.due = sis.CommandRunning, d.clock.Now().Add(d.config.CommandTime)
		d.running = append(d.running, p)
	case order == orderStart:
	case order == orderInterrupt:
		if p.status == sis.CommandIdle || p.status == sis.CommandRunning {
			d.halt(p, sis.CommandInterrupted)
		}
	case order == orderClear:
		d.halt(p, sis.CommandIdle)
	default:
		return sis.InvalidValue
	}
	le.PutUint16(p.value, order)
	return 0
}

func (d *Drive) halt(p *parameter, status uint16) {
	p.status = status
	d.running = slices.DeleteFunc(d.running, func(other *parameter) bool { return other == p })
}

func (d *Drive) endCommands(now time.Time) {
	for len(d.running) > 0 && !now.Before(d.running[0].due) {
		if p := d.running[0]; p.run == nil || p.run(d) {
			d.halt(p, sis.CommandDone)
		} else {
			d.halt(p, sis.CommandFailed)
		}
	}
}
