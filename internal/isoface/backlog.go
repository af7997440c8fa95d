package isoface

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/netx-sim/netx-sim/sim/rcx"
)

// maxBacklog is how many requests of one client can wait. Past it, the client is
// not read from.
const maxBacklog = 16

// backlog holds the requests to a CPU that takes its time, and carries them out one
// after the other. The client is still read meanwhile, so one that gives up and
// leaves does not keep its connection to the CPU.
type backlog struct {
	client       *client
	responseTime time.Duration

	// The core guards these two.
	timer   *rcx.Timer
	waiting [][]byte

	unwritten atomic.Int32 // requests whose answers have not been written
	answers   chan []byte
	written   chan struct{}
	writer    sync.WaitGroup
}

func newBacklog(c *client, responseTime time.Duration) *backlog {
	b := &backlog{client: c, responseTime: responseTime, answers: make(chan []byte, maxBacklog), written: make(chan struct{}, 1)}
	b.timer = c.Core.NewTimer(b.answerFirst)
	b.writer.Go(b.write)
	return b
}

// add runs on the core, after awaitRoom.
func (b *backlog) add(pdu []byte) {
	b.unwritten.Add(1)
	b.waiting = append(b.waiting, slices.Clone(pdu))
	if !b.timer.Running() {
		b.timer.Start(b.responseTime)
	}
}

func (b *backlog) answerFirst() {
	b.answers <- b.client.carryOut(b.waiting[0], nil)
	if b.waiting = slices.Delete(b.waiting, 0, 1); len(b.waiting) > 0 {
		b.timer.Start(b.responseTime)
	}
}

func (b *backlog) write() {
	for answer := range b.answers {
		_, _ = b.client.socket.Write(answer) // a failure drops the connection
		b.unwritten.Add(-1)
		select {
		case b.written <- struct{}{}:
		default:
		}
	}
}

// awaitRoom waits until at most this many answers are due. It returns false if the
// connection was dropped first.
func (b *backlog) awaitRoom(atMost int32) bool {
	for b.unwritten.Load() > atMost {
		select {
		case <-b.written:
		case <-b.client.socket.Dropped():
			return false
		}
	}
	return true
}

// finish waits for the last answer, unless the connection is dropped.
func (b *backlog) finish() {
	b.awaitRoom(0)
	b.client.Core.Lock()
	b.timer.Stop()
	b.client.Core.Unlock()
	close(b.answers)
	b.writer.Wait()
}
