// Package s7fault shows S7 requests to the fault seam, and turns what a rule asks
// for into what the CPU answers. ISO-on-TCP and the tunnel share it.
package s7fault

import (
	"cmp"
	"slices"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/fault"
)

// HeaderSize is that of an answer, which a corruption spares.
const HeaderSize = 12

// defaultFailedLength is what real CPUs were seen to state for an item that failed.
const defaultFailedLength = 4

// Operation describes a request by its first item.
func Operation(r *s7.Request, station int) fault.Operation {
	op := fault.Operation{Op: string(r.Op), Station: station}
	if r.Items > 0 {
		item := r.Item(0)
		op.At, op.Size = item.Location, item.Size
	}
	return op
}

// Of returns the fault for an S7 code, which may be 0, and the effect's kind.
func Of(r *s7.Request, code s7.Error, effect *fault.Effect) (f s7.Fault) {
	switch effect.Kind {
	case fault.Truncate:
		f.Cut = effect.Cut
	case fault.ItemLength:
		code, f.FailedLength = cmp.Or(code, s7.Error(s7.OutOfRange)), cmp.Or(effect.Bytes, defaultFailedLength)
	}
	switch {
	case code == 0:
	case code < s7.Error(s7.Success) && r.Items > 0:
		f.Items = slices.Repeat([]s7.ItemCode{s7.ItemCode(code)}, r.Items)
	default:
		f.Error = code
	}
	return f
}
