// Package journal records what happens in a simulator: every request, answer,
// fired fault and change of state, in one order. A test can wait on it in place of
// sleeping:
//
//	writes, err := simulator.Journal().Await(ctx, journal.Filter{Kind: "answer", Op: "write"}, 0, 1)
//
// The parts of a device write through a [Source]. That copies the raw bytes and
// allocates nothing; they are decoded when somebody reads them, with
// [Journal.Entries] or [Journal.Follow]. The journal keeps the latest 32768
// entries or 8 MiB of frames, whichever is less. It writes no file; to keep more,
// follow it.
package journal

import (
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
)

// Entries are kept, and forgotten, a page at a time.
const (
	maxPages    = 64
	pageRecords = 512
	pageBytes   = 128 << 10
)

// maxText is the most bytes of a sentence. Some repeat what a client has sent.
const maxText = 4096

// Journal is the record of one simulator. It is safe for concurrent use.
type Journal struct {
	clock clock.Clock

	mu        sync.Mutex
	pages     []*page // oldest first, never empty
	followers []*follower
	caughtUp  sync.Cond     // a follower has moved on or left
	grown     chan struct{} // closed by the next entry; nil if nobody waits
}

type page struct {
	first   uint64 // Seq of records[0]
	records []record
	data    []byte
}

func (p *page) end() uint64 { return p.first + uint64(len(p.records)) }

type record struct {
	source     *Source
	time       time.Time
	kind       Kind
	rule, text string
	client     int
	from, to   int32 // in page.data
}

// New returns a journal that holds only its Start entry.
func New(c clock.Clock) *Journal {
	j := &Journal{clock: c, pages: []*page{{first: 1}}}
	j.caughtUp.L = &j.mu
	j.add(record{source: &Source{}, kind: Start}, nil)
	return j
}

func (j *Journal) add(r record, data []byte) {
	r.time = j.clock.Now()
	if len(r.text) > maxText {
		const more = "..."
		r.text = strings.ToValidUTF8(r.text[:maxText-len(more)], "") + more
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	p := j.pageWithRoom(len(data))
	r.from = int32(len(p.data))
	p.data = append(p.data, data...)
	r.to = int32(len(p.data))
	p.records = append(p.records, r)
	for _, f := range j.followers {
		f.wake()
	}
	if j.grown != nil {
		close(j.grown)
		j.grown = nil
	}
}

func (j *Journal) pageWithRoom(size int) *page {
	for {
		last := j.pages[len(j.pages)-1]
		if len(last.records) < pageRecords && (len(last.data)+size <= pageBytes || len(last.records) == 0) {
			return last
		}
		if len(j.pages) < maxPages {
			// Sized like the page before it, so that steady traffic does not grow it step by step.
			j.pages = append(j.pages, &page{
				first: last.end(), records: make([]record, 0, pageRecords), data: make([]byte, 0, cap(last.data)),
			})
			continue
		}
		oldest := j.pages[0]
		if slices.ContainsFunc(j.followers, func(f *follower) bool { return f.seen+1 < oldest.end() }) {
			j.caughtUp.Wait()
			continue
		}
		copy(j.pages, j.pages[1:])
		*oldest = page{first: last.end(), records: oldest.records[:0], data: oldest.data[:0]}
		j.pages[maxPages-1] = oldest
	}
}

// Last returns the Seq of the latest entry.
func (j *Journal) Last() uint64 {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.pages[len(j.pages)-1].end() - 1
}

// Entries returns the entries with a Seq above after that are still kept.
func (j *Journal) Entries(after uint64) []Entry {
	var all []Entry
	for last := j.Last(); after < last; after = all[len(all)-1].Seq {
		all = append(all, j.nextPage(after)...)
	}
	return all
}

// nextPage decodes one page's worth of the entries past after, so that a reader
// never holds up the writers for long.
func (j *Journal) nextPage(after uint64) []Entry {
	p := j.copyPage(after)
	entries := make([]Entry, len(p.records))
	for i, r := range p.records {
		e := &entries[i]
		*e = Entry{
			Seq: p.first + uint64(i), Time: r.time.UTC(), Kind: r.kind, Device: r.source.device,
			Face: r.source.face, Client: r.client, Rule: r.rule, Text: r.text,
		}
		if r.kind == Start {
			e.Format = Format
		}
		if r.from == r.to {
			continue
		}
		base := p.records[0].from
		e.Data = p.data[r.from-base : r.to-base : r.to-base]
		if r.source.decode != nil {
			r.source.decode(e)
		}
	}
	return entries
}

func (j *Journal) copyPage(after uint64) page {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, p := range j.pages {
		if first := max(p.first, after+1); first < p.end() {
			records := p.records[first-p.first:]
			return page{first: first, records: slices.Clone(records), data: slices.Clone(p.data[records[0].from:])}
		}
	}
	return page{}
}
