package fault

import (
	"cmp"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/sim/packet"
)

// Effect is what the rules that fired ask for. The zero Effect is no fault.
type Effect struct {
	// Code, unless 0, is the error to answer with in place of carrying the request out.
	Code uint32
	// Delay includes the jitter that was drawn.
	Delay time.Duration
	Drop  bool
	// Kind is empty, or goes with the fields below as the keys of [Rule] do.
	Kind        Kind
	For, Gap    time.Duration
	Bytes, Rate int
	Indication  packet.Cmd
	// Channel is the one that the rule names, or [AllChannels].
	Channel int

	offset *int
	mask   uint8
	draw   uint64
	fired  []*armedRule
}

// Fired reports whether any rule fired.
func (e *Effect) Fired() bool { return len(e.fired) > 0 }

// add lets delays add up; of errors and of kinds, the first counts.
func (e *Effect) add(next Effect) {
	code, delay, drop, fired := cmp.Or(e.Code, next.Code), e.Delay+next.Delay, e.Drop || next.Drop, slices.Concat(e.fired, next.fired)
	if e.Kind == "" {
		*e = next
	}
	e.Code, e.Delay, e.Drop, e.fired = code, delay, drop, fired
}

// Flip corrupts frame in place. Unless the rule names an offset, it spares the
// first header bytes where there are more, so that the frame stays one frame.
// An offset past the end means the last byte.
func (e *Effect) Flip(frame []byte, header int) {
	if len(frame) == 0 {
		return
	}
	at := len(frame) - 1
	if e.offset != nil {
		at = min(at, *e.offset)
	} else if header < len(frame) {
		at = header + int(e.draw>>3%uint64(len(frame)-header))
	}
	frame[at] ^= cmp.Or(e.mask, 1<<(e.draw&7))
}

// Cut returns how many of size bytes get through: Bytes or by default half, and
// never all of them.
func (e *Effect) Cut(size int) int { return max(0, min(cmp.Or(e.Bytes, size/2), size-1)) }

// Pace returns how long size bytes take at Rate.
func (e *Effect) Pace(size int) time.Duration {
	return time.Duration(size) * time.Second / time.Duration(max(e.Rate, 1))
}
