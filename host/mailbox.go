package host

import (
	"context"
	"fmt"
	"sync"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// maxIndications is how many indications Transfer keeps for Get. Past it, the oldest goes.
const maxIndications = 256

// Mailbox moves packets through a send and a receive mailbox (DPM manual 4.1.3).
// It changes nothing in them, so it can send what no driver should.
type Mailbox struct {
	flags         *flags
	send, receive dpm.Mailbox
	ready         func() bool

	transferring sync.Mutex
	mu           sync.Mutex // guards both mailboxes and indications
	indications  []packet.Packet
	buffer       []byte
}

func newMailbox(f *flags, layout dpm.Channel, ready func() bool) *Mailbox {
	return &Mailbox{flags: f, ready: ready, send: f.card.image.Mailbox(layout.Send), receive: f.card.image.Mailbox(layout.Receive)}
}

// Room returns the most data that one packet can carry.
func (m *Mailbox) Room() int { return m.send.Size() - packet.HeaderSize }

// Counts returns how many packets the device can accept, and how many wait for the host.
func (m *Mailbox) Counts() (accepted, waiting int) { return m.send.Count(), m.receive.Count() }

// Put sends a packet as soon as the send mailbox is free.
func (m *Mailbox) Put(ctx context.Context, p packet.Packet) error {
	if err := m.checkSize(p); err != nil {
		return err
	}
	return m.flags.card.await(ctx, "the send mailbox", func() bool { return m.tryPut(p) })
}

// Get returns the next packet from the device.
func (m *Mailbox) Get(ctx context.Context) (p packet.Packet, err error) {
	err = m.flags.card.await(ctx, "a packet", func() (ok bool) {
		m.mu.Lock()
		defer m.mu.Unlock()
		if len(m.indications) > 0 {
			p, m.indications = m.indications[0], m.indications[1:]
			return true
		}
		p, ok = m.fetch()
		return ok
	})
	return p, err
}

// Transfer sends a request and returns its answer, whatever the status. Indications
// that come in between are kept for Get, and answers to other requests are dropped.
func (m *Mailbox) Transfer(ctx context.Context, request packet.Packet) (answer packet.Packet, err error) {
	if err := m.checkSize(request); err != nil {
		return answer, err
	}
	m.transferring.Lock()
	defer m.transferring.Unlock()
	sent := false
	err = m.flags.card.await(ctx, "an answer", func() (fetched bool) {
		// Fetching goes on while we wait to send: an earlier host may have left the queue full.
		if answer, fetched = m.fetchAnswer(); fetched {
			return sent && answer.Answers(request.Header)
		}
		sent = sent || m.tryPut(request)
		return false
	})
	if err != nil {
		return packet.Packet{}, err
	}
	return answer, nil
}

func (m *Mailbox) checkSize(p packet.Packet) error {
	if len(p.Data) > m.Room() {
		return fmt.Errorf("the packet has %d bytes of data, but the mailbox holds %d", len(p.Data), m.Room())
	}
	return nil
}

func (m *Mailbox) tryPut(p packet.Packet) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.ready() || m.flags.differs(dpm.SendMailbox) {
		return false
	}
	m.flags.acknowledgeState()
	m.buffer = p.Append(m.buffer[:0])
	m.send.Write(m.buffer)
	m.flags.toggle(dpm.SendMailbox)
	return true
}

func (m *Mailbox) fetchAnswer() (packet.Packet, bool) {
	if !m.flags.differs(dpm.ReceiveMailbox) {
		return packet.Packet{}, false
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	p, ok := m.fetch()
	if ok && !p.Cmd.IsAnswer() {
		m.indications = append(m.indications[max(0, len(m.indications)+1-maxIndications):], p)
	}
	return p, ok
}

func (m *Mailbox) fetch() (packet.Packet, bool) {
	if !m.flags.differs(dpm.ReceiveMailbox) || !m.flags.card.ready() {
		return packet.Packet{}, false
	}
	p := packet.Packet{Header: packet.ParseHeader(m.receive.Append(m.buffer[:0], 0, packet.HeaderSize))}
	p.Data = m.receive.Append(nil, packet.HeaderSize, packet.HeaderSize+int(min(p.Len, uint32(m.Room()))))
	m.flags.toggle(dpm.ReceiveMailbox)
	return p, true
}
