package modbusface

import "github.com/netx-sim/netx-sim/sim/fault"

// Spoil cuts or corrupts an answer in place, as a fault says. It spares the first
// byte, which in a PDU is the function code.
func Spoil(answer []byte, effect *fault.Effect) []byte {
	switch {
	case len(answer) == 0:
	case effect.Kind == fault.Truncate:
		return answer[:1+effect.Cut(len(answer)-1)]
	case effect.Kind == fault.Corrupt:
		effect.Flip(answer, 1)
	}
	return answer
}
