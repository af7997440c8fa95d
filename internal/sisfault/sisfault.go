// Package sisfault is the fault seam "sis": it stands between a master, outside or in
// a card, and its port of a line.
package sisfault

import (
	"github.com/netx-sim/netx-sim/sim/drivemodel"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// Check shows a command to the rules, if it is one that a drive would answer.
func Check(faults *fault.Injector, face string, line *drivemodel.Line, command *sis.Telegram) fault.Effect {
	if !faults.Armed(fault.SIS) || command.Reaction {
		return fault.Effect{}
	}
	drive := line.Responder(command)
	if drive == nil {
		return fault.Effect{}
	}
	return faults.Check(fault.Operation{On: fault.SIS, Face: face, Op: command.Op(), Station: drive.Address()})
}

// Serve carries a command out as the effect says, and returns the reaction's bytes or
// nil. Delaying the command, and losing, doubling or holding the reaction, is left to the caller.
func Serve(port *drivemodel.Port, command *sis.Telegram, effect *fault.Effect) []byte {
	var frame []byte
	switch {
	case effect.Kind == fault.Ignore:
	case effect.Code != 0:
		frame = Bytes(port.Refuse(command, sis.Code(effect.Code)))
	default:
		frame = Bytes(port.Serve(command))
	}
	switch {
	case frame == nil:
	case effect.Kind == fault.Corrupt:
		effect.Flip(frame, sis.HeaderSize)
	case effect.Kind == fault.Truncate:
		frame = frame[:effect.Cut(len(frame))]
	}
	return frame
}

// Bytes returns a drive's reaction as it is sent, or nil for none.
func Bytes(reaction *sis.Telegram) []byte {
	if reaction == nil {
		return nil
	}
	frame, _ := reaction.MarshalBinary() // a drive's reactions always fit
	return frame
}
