package journal

import (
	"slices"
	"sync"
)

type follower struct {
	seen uint64 // guarded by Journal.mu
	more chan struct{}
}

func (f *follower) wake() {
	select {
	case f.more <- struct{}{}:
	default:
	}
}

// Follow hands every entry, from the oldest that is kept, to write, in batches
// and on a goroutine of its own. Nothing is skipped: if write falls a whole
// journal behind, the devices wait for it. After an error it is not called again.
//
// stop waits until all entries so far are written, and returns write's error.
func (j *Journal) Follow(write func([]Entry) error) (stop func() error) {
	f := &follower{more: make(chan struct{}, 1)}
	j.mu.Lock()
	f.seen = j.pages[0].first - 1
	j.followers = append(j.followers, f)
	j.mu.Unlock()

	stopping, result := make(chan struct{}), make(chan error, 1)
	go func() {
		err := j.feed(f, write, stopping)
		j.mu.Lock()
		j.followers = slices.DeleteFunc(j.followers, func(other *follower) bool { return other == f })
		j.caughtUp.Broadcast()
		j.mu.Unlock()
		result <- err
	}()
	return sync.OnceValue(func() error {
		close(stopping)
		return <-result
	})
}

func (j *Journal) feed(f *follower, write func([]Entry) error, stopping <-chan struct{}) error {
	for {
		if err := j.catchUp(f, write); err != nil {
			return err
		}
		select {
		case <-f.more:
		case <-stopping:
			return j.catchUp(f, write)
		}
	}
}

func (j *Journal) catchUp(f *follower, write func([]Entry) error) error {
	for last := j.Last(); f.seen < last; {
		entries := j.nextPage(f.seen)
		if err := write(entries); err != nil {
			return err
		}
		j.mu.Lock()
		f.seen = entries[len(entries)-1].Seq
		j.caughtUp.Broadcast()
		j.mu.Unlock()
	}
	return nil
}
