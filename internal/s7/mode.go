package s7

import "github.com/netx-sim/netx-sim/sim/plcmodel"

// A stop is: 29, 5 bytes, the service. A start is: 28, 7 bytes, the length(2) of an
// argument, the argument ("C " for a cold start), the service.
const (
	offStopService   = 6
	offStartArgument = 10
	programService   = "\x09P_PROGRAM"
)

// The second parameter of a refusal, as snap7 reads it.
const (
	alreadyRunning = 0x03
	alreadyStopped = 0x07
)

func namesProgram(params []byte) bool {
	service := offStopService
	if params[0] == functionControl {
		if len(params) < offStartArgument {
			return false
		}
		service = offStartArgument + int(be.Uint16(params[offStartArgument-2:]))
	}
	return service < len(params) && string(params[service:]) == programService
}

func (s *Session) changeMode(r *Request, out []byte) []byte {
	config, function := &s.server.config, r.params[0]
	mode, already := plcmodel.Run, byte(alreadyRunning)
	if r.Op == Stop {
		mode, already = plcmodel.Stop, alreadyStopped
	}
	switch {
	case config.WriteProtected:
		return r.appendRefusal(out, Protected)
	case config.CPU.Mode() == mode:
		return r.appendAnswer(out, AlreadyInMode, 0, function, already)
	}
	config.SetMode(mode)
	// gos7 takes any second parameter for a failure.
	return r.appendAnswer(out, 0, 0, function)
}
