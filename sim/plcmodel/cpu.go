package plcmodel

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
)

// CPU is a modelled S7. It is safe for concurrent use, and each call is atomic.
// It owns no goroutine or timer, so there is nothing to close.
type CPU struct {
	// These never change after New; mu guards the bytes that they point to.
	blocks map[int][]byte
	areas  [T + 1][]byte
	clock  clock.Clock

	mu        sync.Mutex
	mode      Mode
	ranBefore time.Duration // RUN time up to since
	since     time.Time     // the last change of mode
	motions   motions
	watch     func(Value)
}

// New returns a CPU, or the error of [Config.Validate].
func New(config Config) (*CPU, error) {
	plans, err := config.plan()
	if err != nil {
		return nil, err
	}
	c := &CPU{blocks: make(map[int][]byte, len(config.DBs)), clock: config.Clock, mode: config.Mode}
	if c.clock == nil {
		c.clock = clock.Real()
	}
	for db, size := range config.DBs {
		c.blocks[db] = make([]byte, size)
	}
	for area := M; area <= T; area++ {
		size, _ := config.size(area, 0)
		c.areas[area] = make([]byte, size*area.ElementSize())
	}
	for _, p := range plans {
		c.motions.add(p.target(), p.start(c, config.Seed))
	}
	c.since = c.clock.Now()
	return c, nil
}

// Read fills into with the memory at loc. It allocates nothing: its errors are
// the bare [ErrNoBlock], [ErrStart] and [ErrEnd].
func (c *CPU) Read(loc Location, into []byte) error {
	if err := c.fits(loc, len(into)); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.catchUp()
	copy(into, c.bytes(loc, len(into)))
	return nil
}

// Write stores data at loc, all of it or none. It allocates nothing, and its
// errors are those of [CPU.Read].
func (c *CPU) Write(loc Location, data []byte) error {
	if err := c.fits(loc, len(data)); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.store(Address{Location: loc}, data, c.catchUp())
	return nil
}

// Set stores the values in order, all of them or none. A bit leaves the rest of
// its byte alone. A value that does not fit gets an error like that of [Config.Check].
func (c *CPU) Set(values ...Value) error {
	for _, v := range values {
		if err := c.checkValue(v); err != nil {
			return err
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.catchUp()
	for _, v := range values {
		c.store(v.Address, v.Data, now)
	}
	return nil
}

// OnWrite shows f each later Write and Set that is carried out, but no motion. It
// replaces an earlier f, which must not call the CPU.
func (c *CPU) OnWrite(f func(Value)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.watch = f
}

// Mode returns the operating mode.
func (c *CPU) Mode() Mode {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.mode
}

// SetMode changes the operating mode. Outside [Run] the moving values keep their
// place, and back in Run they go on from it. A number that is no mode sets [Unknown].
func (c *CPU) SetMode(mode Mode) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.clock.Now()
	if c.mode == Run {
		c.ranBefore += now.Sub(c.since)
		c.motions.advance(c.ranBefore)
	}
	c.mode, c.since = min(mode, Unknown), now
}

// DBs returns the numbers of the data blocks, sorted.
func (c *CPU) DBs() []int { return slices.Sorted(maps.Keys(c.blocks)) }

// Size returns the size of an area or block in the unit of [Location.Offset]:
// bytes, but elements for C and T. It reports false for a block that is missing.
func (c *CPU) Size(area Area, db int) (int, bool) {
	memory := c.memory(area, db)
	return len(memory) / area.ElementSize(), memory != nil
}

func (c *CPU) memory(area Area, db int) []byte {
	switch {
	case area == DB:
		return c.blocks[db]
	case area.known():
		return c.areas[area]
	}
	return nil
}

func (c *CPU) fits(loc Location, size int) error {
	elements, exists := c.Size(loc.Area, loc.DB)
	return fits(loc, size, elements, exists)
}

// bytes returns the memory itself, of an access that fits.
func (c *CPU) bytes(loc Location, size int) []byte {
	return c.memory(loc.Area, loc.DB)[loc.Offset*loc.Area.ElementSize():][:size]
}

func (c *CPU) checkValue(v Value) error {
	switch addr := v.Address; {
	case addr.IsBit() && (addr.Bit < 0 || addr.Bit > 7):
		return fmt.Errorf("there is no %v: bits are numbered 0 to 7", addr)
	case addr.IsBit() && (len(v.Data) != 1 || v.Data[0] > 1):
		return fmt.Errorf("%v is a bit, so its data must be the one byte 0 or 1", addr)
	}
	return checkAccess(c.Size, v.Address, len(v.Data))
}

// catchUp brings the moving values to the present and returns the RUN time that
// they stand at. Without any, nobody needs the time and the clock is not read.
func (c *CPU) catchUp() time.Duration {
	if c.mode != Run || len(c.motions.all) == 0 {
		return c.ranBefore
	}
	now := c.ranBefore + c.clock.Now().Sub(c.since)
	c.motions.advance(now)
	return now
}

func (c *CPU) store(addr Address, data []byte, now time.Duration) {
	memory := c.bytes(addr.Location, len(data))
	if addr.IsBit() {
		putBit(memory, addr.Bit, data[0])
	} else {
		copy(memory, data)
	}
	c.motions.written(addr.span(len(data)), now)
	if c.watch != nil {
		c.watch(Value{Address: addr, Data: slices.Clone(data)})
	}
}
