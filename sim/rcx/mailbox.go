package rcx

import (
	"bytes"
	"slices"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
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
	layout        dpm.Channel
	flags         *handshake
	send, receive dpm.Mailbox
	closed        bool

	inside      int
	indications int
	outbox      []*Request
	shown       bool // outbox[0] lies in the receive mailbox
	spare       []*Request

	accepted, waiting int     // the counters as shown
	written           []byte  // what the receive mailbox must hold; the rest is zero
	found             []byte  // for verifyReceived
	custody           custody // of the send mailbox

	sendGate, receiveGate gate
	stalled               *Request // a fault keeps it in the send mailbox
	stall                 mishap.Pause
	courier               mishap.Courier
	answering             *Request // while the courier has its answer

	fragments fragments
	listing   []fs.Entry // what a directory listing has still to give; nil if there is none
}

func newMailbox(k *Kernel, owner *Channel, layout dpm.Channel, flags *handshake) *mailbox {
	m := &mailbox{
		kernel: k, owner: owner, layout: layout, flags: flags,
		send: k.image.Mailbox(layout.Send), receive: k.image.Mailbox(layout.Receive),
	}
	if owner != nil {
		m.client = layout.Number + 1
	}
	m.courier = mishap.Courier{Lock: k.core, Send: m.carry}
	m.accepted, m.waiting = m.send.Count(), m.receive.Count()
	m.showCounters()
	return m
}

func (m *mailbox) close() {
	m.closed = true
	m.sendGate.reset()
	m.receiveGate.reset()
	m.stall.Stop()
	m.courier.Stop()
}

// channel is the mailbox's number as the fault seam has it.
func (m *mailbox) channel() int { return m.client - 1 }

// room is the most data that one packet can carry.
func (m *mailbox) room() int { return m.send.Size() - packet.HeaderSize }

func (m *mailbox) showCounters() {
	free := max(queueDepth-m.inside, 0)
	if m.stall.Running() && m.stalled.effect.Kind == fault.FullQueue {
		free = 0
	}
	m.showCount(m.send, m.layout.Send.Offset, &m.accepted, free)
	m.showCount(m.receive, m.layout.Receive.Offset, &m.waiting, len(m.outbox))
}

// accept takes the packet in the send mailbox, if there is one and there is room for it.
func (m *mailbox) accept() {
	if !m.flags.differs(dpm.SendMailbox) {
		m.custody.held = false
		return
	}
	r := m.take()
	if r == nil {
		m.custody.begin(m.kernel, m.layout.Send.Offset+dpm.MailboxHeaderSize, m.send.Size())
		return
	}
	m.custody.held = false
	m.flags.toggle(dpm.SendMailbox)
	m.inside++
	m.kernel.unsettled = true // the next round shows the counters
	switch {
	case r.Len > uint32(m.room()):
		m.kernel.config.Checker.Packet(checker.PacketLength, r.in, "ulLen of %s is beyond the %d bytes that the mailbox holds", r.Cmd, m.room())
		r.refuse(packet.InvalidLength, "ulLen is %d, but this mailbox holds %d bytes of data", r.Len, m.room())
	case r.effect != nil:
		m.disturb(r)
	default:
		m.dispatch(r)
	}
}

// take returns nil while the packet has to stay where it is.
func (m *mailbox) take() *Request {
	k := m.kernel
	if m.inside >= queueDepth || m.stall.Running() || k.readyLost.Running() || m.owner != nil && !m.owner.showsReady() {
		return nil
	}
	if m.stalled == nil && !k.passes(&m.sendGate, "send", m.channel()) {
		return nil
	}
	m.verifyCustody()
	r := m.newRequest()
	r.in = m.send.Append(r.in, 0, packet.HeaderSize)
	if r.Header = packet.ParseHeader(r.in); r.Len <= uint32(m.room()) {
		r.in = m.send.Append(r.in, packet.HeaderSize, packet.HeaderSize+int(r.Len))
	}
	r.Data = r.in[packet.HeaderSize:]
	if stalled := m.stalled; stalled != nil {
		if m.stalled, r.effect = nil, stalled.effect; !bytes.Equal(r.in, stalled.in) {
			k.traffic.Frame(journal.Request, m.client, r.in)
		}
		return r
	}
	if k.traffic.Frame(journal.Request, m.client, r.in); m.judge(r) {
		k.unsettled = true
		return nil
	}
	return r
}

func (m *mailbox) dispatch(r *Request) {
	if m.fragments.whole(r) {
		m.kernel.route(r)
	}
}

// deliver moves the queue on when the host has emptied the receive mailbox.
func (m *mailbox) deliver() {
	if !m.flags.differs(dpm.ReceiveMailbox) && (!m.shown || m.kernel.passes(&m.receiveGate, "receive", m.channel())) {
		if m.shown {
			fetched := m.outbox[0]
			m.outbox, m.shown = slices.Delete(m.outbox, 0, 1), false
			m.release(fetched)
		}
		if len(m.outbox) > 0 {
			m.show(m.outbox[0].out)
			m.flags.toggle(dpm.ReceiveMailbox)
			m.shown = true
		}
	}
	m.showCounters()
}

// post queues r.out for the host.
func (m *mailbox) post(r *Request, kind journal.Kind) {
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
	r.indication, r.out = true, p.Append(r.out)
	m.post(r, journal.Indication)
	return true
}

func (m *mailbox) newRequest() *Request {
	last := len(m.spare) - 1
	if last < 0 {
		return &Request{mailbox: m, firings: m.kernel.config.Faults.Firings()}
	}
	r := m.spare[last]
	m.spare = m.spare[:last]
	*r = Request{mailbox: m, in: r.in[:0], out: r.out[:0], firings: m.kernel.config.Faults.Firings()}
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
