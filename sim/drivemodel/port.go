package drivemodel

import (
	"slices"

	"github.com/netx-sim/netx-sim/sim/sis"
)

// Port is one master's end of a line. Each has follow-up telegrams of its own, so one
// master cannot break into another's transfer. It is not safe for concurrent use.
type Port struct {
	line     *Line
	sessions map[*Drive]*session
}

// Connect returns a port for a new master. It needs no closing.
func (l *Line) Connect() *Port { return &Port{line: l, sessions: map[*Drive]*session{}} }

// Line returns what the port leads to.
func (p *Port) Line() *Line { return p.line }

// Serve carries out a sound telegram, and returns the reaction or nil if nobody answers.
func (p *Port) Serve(command *sis.Telegram) *sis.Telegram {
	if command.Reaction {
		return p.RefuseDamaged(command, sis.Unusable)
	}
	if command.IsBroadcast() {
		p.line.top.listeners(slices.Concat([]byte{command.Receiver}, command.Subaddresses), func(d *Drive) {
			if !command.Service.Reads() { // or it would open a transfer that nobody sees
				p.session(d).serve(command)
			}
		})
		return nil
	}
	switch s, arrived := p.line.route(command); {
	case s == nil:
		return nil
	case !arrived:
		return p.Refuse(command, sis.NoRoute)
	default:
		return p.session(s.Drive).serve(command)
	}
}

func (p *Port) session(d *Drive) *session {
	if p.sessions[d] == nil {
		p.sessions[d] = &session{drive: d}
	}
	return p.sessions[d]
}

// Refuse answers a command with code in place of carrying it out. A transfer that is open
// stays so. It returns nil if nobody would answer the command.
func (p *Port) Refuse(command *sis.Telegram, code sis.Code) *sis.Telegram {
	d := p.line.Responder(command)
	if d == nil {
		return nil
	}
	d.lock()
	defer d.mu.Unlock()
	return d.react(command, command.Service.Refusal(code, command.Data, d.phases.current))
}

// RefuseDamaged answers what could be read of a telegram that is not sound. It returns nil
// if the receiver that it names is not there, or stays silent as on RS485.
func (p *Port) RefuseDamaged(remains *sis.Telegram, status sis.Status) *sis.Telegram {
	nearest := *remains
	nearest.Subaddresses = nil // a damaged telegram is not passed on
	if d := p.line.Responder(&nearest); d == nil || d.config.Interface == "rs485" {
		return nil
	}
	return p.Refuse(&nearest, sis.Code(status))
}
