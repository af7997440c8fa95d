package clock

import (
	"container/heap"
	"sync"
	"time"
)

// Manual is a clock that moves only in [Manual.Advance].
type Manual struct {
	advancing sync.Mutex

	mu      sync.Mutex
	now     time.Time
	target  time.Time // where the running Advance ends
	moving  bool
	waiting timerHeap
	armed   uint64 // how many timers were ever set; orders equal deadlines
}

// NewManual returns a clock that shows 2000-01-01 00:00:00 UTC, so that two
// runs give the same timestamps.
func NewManual() *Manual {
	return &Manual{now: time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)}
}

// Now returns the time that the clock was advanced to.
func (m *Manual) Now() time.Time {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.now
}

// AfterFunc runs f during the Advance call that reaches its deadline.
func (m *Manual) AfterFunc(d time.Duration, f func()) Timer {
	t := &manualTimer{clock: m, run: f, index: notWaiting}
	t.Reset(d)
	return t
}

// Advance moves the clock on by d. Timers that fall due, also those set on the
// way, run on the calling goroutine with the clock at their deadline: by
// deadline first, then in the order they were set. They must not call Advance; see [Manual.Extend].
func (m *Manual) Advance(d time.Duration) {
	m.advancing.Lock()
	defer m.advancing.Unlock()

	m.mu.Lock()
	m.target, m.moving = m.now.Add(max(d, 0)), true
	for len(m.waiting) > 0 && !m.waiting[0].deadline.After(m.target) {
		next := heap.Pop(&m.waiting).(*manualTimer)
		m.now = next.deadline
		m.mu.Unlock()
		next.run()
		m.mu.Lock()
	}
	m.now, m.moving = m.target, false
	m.mu.Unlock()
}

// Extend is Advance for a timer's function: it makes the Advance that is running
// go further by d. If none is running, it is Advance.
func (m *Manual) Extend(d time.Duration) {
	m.mu.Lock()
	moving := m.moving
	m.target = m.target.Add(max(d, 0))
	m.mu.Unlock()
	if !moving {
		m.Advance(d)
	}
}

const notWaiting = -1

type manualTimer struct {
	clock    *Manual
	run      func()
	deadline time.Time
	order    uint64
	index    int
}

func (t *manualTimer) Stop() bool {
	t.clock.mu.Lock()
	defer t.clock.mu.Unlock()
	return t.remove()
}

func (t *manualTimer) Reset(d time.Duration) bool {
	m := t.clock
	m.mu.Lock()
	defer m.mu.Unlock()
	wasWaiting := t.remove()
	m.armed++
	t.deadline, t.order = m.now.Add(max(d, 0)), m.armed
	heap.Push(&m.waiting, t)
	return wasWaiting
}

func (t *manualTimer) remove() bool {
	if t.index == notWaiting {
		return false
	}
	heap.Remove(&t.clock.waiting, t.index)
	return true
}

type timerHeap []*manualTimer

func (h timerHeap) Len() int { return len(h) }

func (h timerHeap) Less(i, j int) bool {
	if order := h[i].deadline.Compare(h[j].deadline); order != 0 {
		return order < 0
	}
	return h[i].order < h[j].order
}

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *timerHeap) Push(x any) {
	t := x.(*manualTimer)
	t.index = len(*h)
	*h = append(*h, t)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last] = nil
	*h = (*h)[:last]
	t.index = notWaiting
	return t
}
