package rcx

import (
	"slices"

	"github.com/netx-sim/netx-sim/sim/packet"
)

// task serves packets one after the other. The mailboxes bound its queue. Its
// goroutine ends when the queue is empty, so an idle device has none.
type task struct {
	kernel  *Kernel
	serve   func(*Request)
	queue   []*Request
	running bool
	served  uint64 // since the last start
}

func (t *task) post(r *Request) {
	t.queue = append(t.queue, r)
	if !t.running {
		t.running = true
		t.kernel.goroutines.Go(t.run)
	}
}

// call serves a packet that cannot block on the caller's goroutine, if that keeps
// the order. Waking a goroutine takes longer than a whole mailbox round trip.
func (t *task) call(r *Request) {
	if t.running {
		t.post(r)
		return
	}
	t.served++
	t.serve(r)
}

func (t *task) run() {
	for more := true; more; {
		t.kernel.core.Lock()
		r := t.queue[0]
		t.queue = slices.Delete(t.queue, 0, 1)
		if !r.mailbox.closed {
			t.served++
			t.serve(r)
		}
		more = len(t.queue) > 0
		t.running = more
		t.kernel.core.Unlock()
	}
}

// route hands a packet to the task that ulDest names (table 66).
func (k *Kernel) route(r *Request) {
	channel := r.mailbox.owner
	switch r.Dest {
	case packet.System:
		channel = nil
	case packet.Local:
	default:
		if channel = k.channel(r.Dest - packet.FirstChannel); channel == nil {
			r.Answer(packet.UnknownDestination, nil)
			return
		}
	}
	switch {
	case channel == nil:
		k.task.post(r)
	case k.services[r.Cmd].channel != nil:
		channel.task.post(r)
	default:
		channel.task.call(r)
	}
}

// channel returns the channel with this number, or nil if no firmware runs there.
func (k *Kernel) channel(number uint32) *Channel {
	if number >= uint32(len(k.channels)) || k.channels[number].stack == nil {
		return nil
	}
	return k.channels[number]
}

// offCore lets the system task wait for a disk without stopping the device. The
// device may have been reset when it returns; then the request's mailbox is closed.
func (k *Kernel) offCore(slow func() error) error {
	k.core.Unlock()
	defer k.core.Lock()
	return slow()
}
