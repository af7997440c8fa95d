package journal

import (
	"context"
	"iter"
)

// Since yields the entries with a Seq above after that are still kept, up to the
// latest at the time of the call. Unlike [Journal.Entries] it decodes only as far as
// the loop goes.
func (j *Journal) Since(after uint64) iter.Seq[*Entry] {
	return func(yield func(*Entry) bool) {
		for seen, last := after, j.Last(); seen < last; {
			entries := j.nextPage(seen)
			for i := range entries {
				if !yield(&entries[i]) {
					return
				}
			}
			seen = entries[len(entries)-1].Seq
		}
	}
}

// Wait returns once there is an entry with a Seq above after, or with the context's error.
// A reader that goes by Wait and [Journal.Since] never holds up a device; if it falls
// a whole journal behind, it finds a gap in Seq.
func (j *Journal) Wait(ctx context.Context, after uint64) error {
	for {
		j.mu.Lock()
		if j.pages[len(j.pages)-1].end()-1 > after {
			j.mu.Unlock()
			return nil
		}
		if j.grown == nil {
			j.grown = make(chan struct{})
		}
		grown := j.grown
		j.mu.Unlock()
		select {
		case <-grown:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// Await returns the first count entries past after that pass the filter, and waits
// for those that are still to come. When the context ends, it returns what it has.
func (j *Journal) Await(ctx context.Context, filter Filter, after uint64, count int) (found []Entry, err error) {
	passes, err := filter.Compile()
	for err == nil && len(found) < count {
		for e := range j.Since(after) {
			if after = e.Seq; passes(e) {
				if found = append(found, *e); len(found) == count {
					return found, nil
				}
			}
		}
		if err = context.Cause(ctx); err == nil {
			err = j.Wait(ctx, after)
		}
	}
	return found, err
}
