package rcx

import (
	"slices"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// queueDepth is how many packets of one mailbox can be in the device, from their
// acknowledge until the host has fetched the answer. The next one stays in the
// mailbox, so none is lost. As many indications can wait on top of that.
const queueDepth = 32

// mailbox is a send and a receive mailbox with the queue behind them. A reset
// closes it and makes a new one.
type mailbox struct {
	kernel        *Kernel
	owner         *Channel // nil for the system mailbox
	client        int      // its number in the journal
	flags         *handshake
	send, receive dpm.Mailbox
	closed        bool

	inside      int
	indications int
	outbox      []*Request
	shown       bool // outbox[0] lies in the receive mailbox
	spare       []*Request

	fragments fragments
	listing   []fs.Entry // what a directory listing has still to give; nil if there is none
}

func newMailbox(k *Kernel, owner *Channel, layout dpm.Channel, flags *handshake) *mailbox {
	m := &mailbox{
		kernel: k, owner: owner, flags: flags,
		send: k.image.Mailbox(layout.Send), receive: k.image.Mailbox(layout.Receive),
	}
	if owner != nil {
		m.client = layout.Number + 1
	}
	m.showCounters()
	return m
}

// room is the most data that one packet can carry.
func (m *mailbox) room() int { return len(m.send.Packet) - packet.HeaderSize }

func (m *mailbox) showCounters() {
	m.send.SetCount(queueDepth - m.inside)
	m.receive.SetCount(len(m.outbox))
}

// accept takes the packet in the send mailbox, if there is one and there is room for it.
func (m *mailbox) accept() {
	if m.inside == queueDepth || !m.flags.acknowledge(dpm.SendMailbox) {
		return
	}
	m.inside++
	m.kernel.unsettled = true // the next round shows the counters
	r := m.newRequest()
	r.in = append(r.in, m.send.Packet[:packet.HeaderSize]...)
	r.Header = packet.ParseHeader(r.in)
	fits := r.Len <= uint32(m.room())
	if fits {
		r.in = append(r.in, m.send.Packet[packet.HeaderSize:][:r.Len]...)
	}
	r.Data = r.in[packet.HeaderSize:]
	m.kernel.traffic.Frame(journal.Request, m.client, r.in)

	switch {
	case !fits:
		r.refuse(packet.InvalidLength, "ulLen is %d, but this mailbox holds %d bytes of data", r.Len, m.room())
	case m.fragments.whole(r):
		m.kernel.route(r)
	}
}

// deliver moves the queue on when the host has emptied the receive mailbox.
func (m *mailbox) deliver() {
	if !m.flags.differs(dpm.ReceiveMailbox) {
		if m.shown {
			fetched := m.outbox[0]
			m.outbox, m.shown = slices.Delete(m.outbox, 0, 1), false
			m.release(fetched)
		}
		if len(m.outbox) > 0 {
			copy(m.receive.Packet, m.outbox[0].out)
			m.flags.toggle(dpm.ReceiveMailbox)
			m.shown = true
		}
	}
	m.showCounters()
}

// post queues a packet for the host in r's name.
func (m *mailbox) post(r *Request, kind journal.Kind, p packet.Packet) {
	r.out = p.Append(r.out)
	m.kernel.traffic.Frame(kind, m.client, r.out)
	m.outbox = append(m.outbox, r)
	m.kernel.unsettled = true
}

// indicate queues an unasked packet, unless too many are waiting.
func (m *mailbox) indicate(p packet.Packet) bool {
	if m.indications == queueDepth || len(p.Data) > m.room() {
		m.note("indication %s is lost: %d are waiting, and it has %d bytes", p.Cmd, m.indications, len(p.Data))
		return false
	}
	m.indications++
	r := m.newRequest()
	r.indication = true
	m.post(r, journal.Indication, p)
	return true
}

func (m *mailbox) newRequest() *Request {
	last := len(m.spare) - 1
	if last < 0 {
		return &Request{mailbox: m}
	}
	r := m.spare[last]
	m.spare = m.spare[:last]
	*r = Request{mailbox: m, in: r.in[:0], out: r.out[:0]}
	return r
}

func (m *mailbox) release(r *Request) {
	if r.indication {
		m.indications--
	} else {
		m.inside--
	}
	if r.then != nil {
		r.then.fetched = true
	}
	m.spare = append(m.spare, r)
	m.kernel.unsettled = true
}

func (m *mailbox) note(format string, args ...any) {
	m.kernel.traffic.Printf(journal.Note, m.client, format, args...)
}
