package plcmodel

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/netx-sim/netx-sim/sim/clock"
)

// The limits of one CPU.
const (
	MaxDB      = 65535 // the highest number of a data block
	MaxSize    = 65536 // bytes in a block or area; elements in C and T
	MaxMotions = 4096
)

// The reasons for which an access is refused.
var (
	ErrNoBlock = errors.New("no such data block")
	ErrStart   = errors.New("the start is outside the area")
	ErrEnd     = errors.New("the end is outside the area")
)

// Sizes gives M, I and Q in bytes, C and T in elements. A CPU does not have an
// area of size 0.
type Sizes struct{ M, I, Q, C, T int }

// DefaultSizes returns the sizes of a small S7-300.
func DefaultSizes() Sizes { return Sizes{M: 256, I: 128, Q: 128, C: 256, T: 256} }

// Config describes a CPU. All its memory starts as zeros.
type Config struct {
	Mode Mode
	// DBs maps the number of each data block to its size in bytes.
	DBs map[int]int
	// Sizes is [DefaultSizes] if it is left out altogether.
	Sizes   Sizes
	Motions []Motion
	// Seed chooses the noise.
	Seed uint64
	// Clock is the wall clock if nil.
	Clock clock.Clock
}

// Validate reports everything that [New] would refuse, joined by [errors.Join].
// What is wrong with a motion comes as a [*MotionError].
func (c Config) Validate() error {
	_, err := c.plan()
	return err
}

// plan validates c and returns its motions in the order to apply them.
func (c Config) plan() ([]*plan, error) {
	var errs []error
	if c.Mode > Unknown {
		errs = append(errs, fmt.Errorf("unknown mode %d; use %s", c.Mode, oneOf(modeNames[:])))
	}
	for _, db := range slices.Sorted(maps.Keys(c.DBs)) {
		if db < 1 || db > MaxDB {
			errs = append(errs, fmt.Errorf("there can be no DB%d: data blocks are numbered 1 to %d", db, MaxDB))
		} else if size := c.DBs[db]; size < 1 || size > MaxSize {
			errs = append(errs, fmt.Errorf("DB%d cannot have %d bytes: the size is 1 to %d", db, size, MaxSize))
		}
	}
	for area := M; area <= T; area++ {
		if size, _ := c.size(area, 0); size < 0 || size > MaxSize {
			errs = append(errs, fmt.Errorf("area %v cannot have %s: the size is 0 to %d", area, area.elements(size), MaxSize))
		}
	}
	plans, motionErrs := c.planMotions()
	return plans, errors.Join(append(errs, motionErrs...)...)
}

// Bytes is how much memory [New] would allocate for all areas and blocks. New
// sets no limit on the sum, which can reach 4 GiB. A size that
// [Config.Validate] refuses counts as the nearest one that it takes.
func (c Config) Bytes() int64 {
	var total int64
	for _, size := range c.DBs {
		total += int64(min(max(size, 1), MaxSize))
	}
	for area := M; area <= T; area++ {
		size, _ := c.size(area, 0)
		total += int64(min(max(size, 0), MaxSize) * area.ElementSize())
	}
	return total
}

// Check reports whether the CPU would have size bytes at loc. The error is a
// sentence for people that wraps [ErrNoBlock], [ErrStart] or [ErrEnd].
func (c Config) Check(loc Location, size int) error {
	addr := Address{Location: loc}
	switch size {
	case 2:
		addr.Width = WidthWord
	case 4:
		addr.Width = WidthDWord
	}
	return checkAccess(c.size, addr, size)
}

// size is the number of elements in an area or block.
func (c Config) size(area Area, db int) (int, bool) {
	if area == DB {
		size, ok := c.DBs[db]
		return size, ok
	}
	if !area.known() {
		return 0, false
	}
	s := c.Sizes
	if s == (Sizes{}) {
		s = DefaultSizes()
	}
	return [...]int{M: s.M, I: s.I, Q: s.Q, C: s.C, T: s.T}[area], true
}

// fits is the one rule for every access: size bytes at loc, in an area of so many elements.
func fits(loc Location, size, elements int, exists bool) error {
	switch {
	case !exists:
		return ErrNoBlock
	case loc.Offset < 0 || loc.Offset >= elements:
		return ErrStart
	case size < 0 || size > (elements-loc.Offset)*loc.Area.ElementSize():
		return ErrEnd
	}
	return nil
}

// checkAccess is fits with an explanation.
func checkAccess(sizeOf func(Area, int) (int, bool), addr Address, size int) error {
	elements, exists := sizeOf(addr.Area, addr.DB)
	reason := fits(addr.Location, size, elements, exists)
	if reason == nil {
		return nil
	}
	area := addr.areaName()
	if !exists {
		return &accessError{reason, fmt.Sprintf("%v is in %s, which the PLC does not have", addr, area)}
	}
	var what string
	switch {
	case errors.Is(reason, ErrStart):
		what = fmt.Sprintf("%v is", addr)
	case size == addr.Size():
		what = fmt.Sprintf("%v ends", addr)
	default:
		what = fmt.Sprintf("%d bytes from %v end", size, addr.Location)
	}
	if addr.Area != DB {
		area = "area " + area
	}
	return &accessError{reason, fmt.Sprintf("%s outside %s, which has %s", what, area, addr.Area.elements(elements))}
}

type accessError struct {
	reason   error
	sentence string
}

func (e *accessError) Error() string { return e.sentence }
func (e *accessError) Unwrap() error { return e.reason }
