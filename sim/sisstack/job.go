package sisstack

import (
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/internal/sisfault"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// characterBits is a start bit, eight data bits, parity and a stop bit.
const characterBits = 11

// job is a command on its way to a drive.
type job struct {
	request *rcx.Request
	command *sis.Telegram
	// step is what happens to it next.
	step     func(*Stack, *job)
	repeats  int
	effect   fault.Effect
	reaction []byte
}

// advance works through the queue until a command has to wait.
func (s *Stack) advance() {
	for len(s.queue) > 0 && !s.timer.Running() && !s.delay.Running() {
		j := s.queue[0]
		j.step(s, j)
	}
}

// submit shows each sending to the rules.
func (s *Stack) submit(j *job) {
	j.effect, j.step = sisfault.Check(s.config.Faults, "mailbox", s.config.Line, j.command), (*Stack).send
	if j.effect.Delay > 0 {
		s.delay.Start(s.config.Core, &j.effect, j.effect.Delay, s.advance)
	}
}

func (s *Stack) send(j *job) {
	s.config.Log.Frame(journal.Request, s.config.Client, j.request.Data)
	baud := s.baudFor(j.command)
	j.reaction, j.step = sisfault.Serve(s.port, j.command, &j.effect), (*Stack).receive
	if j.effect.Drop {
		j.reaction = nil
	}
	var wait time.Duration
	if s.config.Realistic {
		wait = time.Duration(len(j.request.Data)+len(j.reaction)) * characterBits * time.Second / time.Duration(baud)
	}
	// Where time does not count, a drive that is not there is known at once.
	if len(j.reaction) == 0 && !j.command.IsBroadcast() && (s.config.Realistic || j.effect.Fired()) {
		wait += s.parameters.Timeout
	}
	if wait > 0 {
		s.timer.Start(wait)
	}
}

// baudFor lets the master follow the rate of whoever hears it.
func (s *Stack) baudFor(command *sis.Telegram) int {
	const afterPowerUp = 9600
	if drive := s.config.Line.Responder(&sis.Telegram{Receiver: command.Receiver}); drive != nil {
		return drive.State().Baud
	}
	return afterPowerUp
}

func (s *Stack) receive(j *job) {
	if len(j.reaction) > 0 {
		s.config.Log.Frame(journal.Answer, s.config.Client, j.reaction)
	}
	reaction, err := sis.Parse(j.reaction)
	switch {
	case j.command.IsBroadcast():
		s.finish(j, packet.OK, nil)
	case len(j.reaction) == 0:
		s.heard(j.command, nil)
		s.finish(j, packet.SISTimeout, nil)
	case err != nil:
		s.finish(j, packet.SISBadReaction, nil)
	case j.repeats < *s.parameters.Repeats && wasNotCarriedOut(reaction):
		j.repeats, j.step = j.repeats+1, (*Stack).submit
	default:
		s.heard(j.command, reaction)
		s.finish(j, packet.OK, j.reaction)
	}
}

// wasNotCarriedOut is the only case for a repeat. After a timeout the drive may have moved
// on in a transfer, and a repeat would skip or double a part.
func wasNotCarriedOut(reaction *sis.Telegram) bool {
	outcome, ok := reaction.Outcome()
	return ok && (outcome.Code.IsPassing() || outcome.Status == sis.BadChecksum || outcome.Status == sis.LengthsDiffer)
}

func (s *Stack) finish(j *job, status packet.Status, reaction []byte) {
	s.queue = slices.Delete(s.queue, 0, 1)
	j.effect.Drop = false // what was lost is the reaction, not the packet that says so
	j.request.Suffer(&j.effect)
	j.request.Answer(status, reaction)
}

// abort ends all commands, because the bus has gone off.
func (s *Stack) abort() {
	s.timer.Stop()
	s.delay.Stop()
	for _, j := range s.queue {
		j.request.Answer(packet.SISBusOff, nil)
	}
	s.queue = nil
}
