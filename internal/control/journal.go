package control

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/netx-sim/netx-sim/internal/vocabulary"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/journal"
)

const (
	linesType   = "application/x-ndjson"
	defaultWait = 5 * time.Second
)

// Selection picks entries of the journal.
type Selection struct {
	journal.Filter
	// After is the seq past which to look. The default is the scenario's start.
	After *int `toml:"after" min:"0"`
}

// ListQuery is what a list and a stream take.
type ListQuery struct {
	Selection
	// Last keeps only so many of the entries that there are already.
	Last *int `toml:"last" min:"0"`
}

// WaitQuery is what a wait takes.
type WaitQuery struct {
	Selection
	Count   int           `toml:"count" min:"1" max:"32768"`
	Timeout time.Duration `toml:"timeout" min:"1ms" max:"1h"`
}

func (c *call) start(s Selection) uint64 {
	if s.After == nil {
		return c.Simulator.Origin()
	}
	return uint64(*s.After)
}

// cursor reads on through the journal, and never holds up a device.
type cursor struct {
	journal *journal.Journal
	passes  func(*journal.Entry) bool
	seen    uint64
}

func (r *cursor) next() []journal.Entry {
	entries := []journal.Entry{}
	for entry := range r.journal.Since(r.seen) {
		if r.seen = entry.Seq; r.passes(entry) {
			entries = append(entries, *entry)
		}
	}
	return entries
}

func (c *call) openCursor() (*cursor, []journal.Entry, error) {
	q, err := query[ListQuery](c)
	if err != nil {
		return nil, nil, err
	}
	if q.Filter, err = vocabulary.Filter(q.Filter); err != nil {
		return nil, nil, err
	}
	r := &cursor{journal: c.Simulator.Journal(), seen: c.start(q.Selection)}
	if r.passes, err = q.Compile(); err != nil {
		return nil, nil, err
	}
	if q.Last == nil {
		return r, r.next(), nil
	}
	return r, r.latest(*q.Last), nil
}

// latest looks back only as far as it must, since decoding is what takes the time.
func (r *cursor) latest(count int) []journal.Entry {
	start, end := r.seen, r.journal.Last()
	for reach := uint64(count); ; reach *= 4 {
		r.seen = max(start, end-min(end, reach))
		isAll := r.seen == start
		if entries := r.next(); len(entries) >= count || isAll {
			return entries[max(len(entries)-count, 0):]
		}
	}
}

func (c *call) listEntries() (any, error) {
	r, entries, err := c.openCursor()
	if err == nil {
		c.w.Header().Set("Journal-Seq", fmt.Sprint(r.seen)) // where to go on, even if nothing passed
	}
	return entries, err
}

func (c *call) streamEntries() (any, error) {
	r, entries, err := c.openCursor()
	if err != nil {
		return nil, err
	}
	c.w.Header().Set("Content-Type", linesType)
	for controller, encoder := http.NewResponseController(c.w), json.NewEncoder(c.w); ; entries = r.next() {
		_ = controller.SetWriteDeadline(time.Now().Add(patience))
		for i := range entries {
			_ = encoder.Encode(&entries[i]) // the flush fails too
		}
		if controller.Flush() != nil || r.journal.Wait(c.Context(), r.seen) != nil {
			return streamed{}, nil //nolint:nilerr // that is how a stream ends
		}
	}
}

func (c *call) awaitEntries() (any, error) {
	q, err := query[WaitQuery](c)
	if err != nil {
		return nil, err
	}
	if q.Filter, err = vocabulary.Filter(q.Filter); err != nil {
		return nil, err
	}
	count, timeout := max(q.Count, 1), cmp.Or(q.Timeout, defaultWait)
	ctx, cancel := context.WithTimeout(c.Context(), timeout)
	defer cancel()
	entries, err := c.Simulator.Journal().Await(ctx, q.Filter, c.start(q.Selection), count)
	if err != nil && ctx.Err() != nil {
		return nil, refuse(http.StatusRequestTimeout, "%d of %d entries came within %s", len(entries), count, timeout)
	}
	return entries, err
}

type violationQuery struct {
	// Final takes the hosts for done, so that what they have left undone counts too.
	Final bool `toml:"final"`
}

func (c *call) listViolations() (any, error) {
	q, err := query[violationQuery](c)
	if err != nil {
		return nil, err
	}
	collect := (*checker.Log).Violations
	if q.Final {
		collect = (*checker.Log).Finish
	}
	return collect(c.Simulator.Checker()), nil
}
