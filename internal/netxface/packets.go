package netxface

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// maxUnanswered is more than the device's queues hold together. Past it, the oldest
// request is forgotten, which is one that the device has lost.
const maxUnanswered = 256

func (s *session) preparePacket(frame transport.Frame) (job, error) {
	request, err := transport.ParsePacket(frame.Payload)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%w: %w", transport.Incomplete, err)
	case frame.Device != 0:
		return nil, fmt.Errorf("%w: the only device is 0, not %d", transport.UnknownDevice, frame.Device)
	case frame.Channel >= dpm.MaxChannels:
		return nil, fmt.Errorf("%w: no device has a channel %d", transport.UnknownChannel, frame.Channel)
	}
	if _, err := s.attach(); err != nil {
		return nil, fmt.Errorf("%w: %w", transport.NoResources, err)
	}
	return func(ctx context.Context) {
		status, err := s.putPacket(ctx, frame.Header, request)
		if err == nil {
			return
		}
		s.note("%s does not reach the device: %v", request.Cmd, err)
		if !request.Cmd.IsAnswer() {
			request.Cmd, request.Status, request.Data = request.Cmd.Answer(), status, nil
			s.reply(frame.Header, request.Append(nil))
		}
	}, nil
}

// putPacket returns, with an error, the status to answer in the device's place.
func (s *session) putPacket(ctx context.Context, header transport.Header, request packet.Packet) (packet.Status, error) {
	defer s.forwarder.resume()
	ctx, cancel := s.face.within(ctx, packetTime)
	defer cancel()
	// The route depends on the channels, and those are known once the device is ready.
	await(ctx, func() bool { return s.board.card.Check() == nil })
	b, err := s.useBoard(ctx)
	if err == nil {
		err = b.card.Check()
	}
	if err != nil {
		return packet.Failed, err
	}
	p, err := b.route(request, uint32(header.Channel))
	if err != nil {
		return packet.UnknownDestination, err
	}
	if room := p.mailbox.Room(); len(request.Data) > room {
		return packet.InvalidLength, fmt.Errorf("it has %d bytes of data, but the mailbox holds %d", len(request.Data), room)
	}
	s.forwarder.expect(p, header, request.Header)
	if err := p.mailbox.Put(ctx, request); err != nil {
		s.forwarder.claim(func(r unanswered) bool { return r.frame == header && r.packet == request.Header })
		return packet.Failed, err
	}
	p.puts++
	return packet.OK, nil
}

// route picks the mailbox for a packet. What names no channel goes to the system
// mailbox if it fits, and the device judges its destination.
func (b *board) route(request packet.Packet, headerChannel uint32) (*port, error) {
	switch number := request.Dest - packet.FirstChannel; {
	case number < b.channelCount:
		return &b.channels[number], nil
	case request.Dest == packet.Local && (b.channelCount > 0 || headerChannel > 0):
		return b.channel(headerChannel)
	case len(request.Data) > b.system.mailbox.Room() && b.channelCount > 0:
		return &b.channels[0], nil
	}
	return &b.system, nil
}

// unanswered is a request in the device, with the frame that brought it.
type unanswered struct {
	frame  transport.Header
	packet packet.Header
}

// forwarder empties the mailboxes that a client has sent packets to, and sends it
// what they held. Jobs control it.
type forwarder struct {
	link  *link
	ports map[*port]context.CancelFunc // nil while paused
	pumps sync.WaitGroup

	mu          sync.Mutex
	unanswered  []unanswered
	indications uint32
}

// expect notes a packet that is about to go into a mailbox.
func (f *forwarder) expect(p *port, frame transport.Header, request packet.Header) {
	if !request.Cmd.IsAnswer() {
		f.mu.Lock()
		f.unanswered = append(f.unanswered[max(0, len(f.unanswered)+1-maxUnanswered):], unanswered{frame, request})
		f.mu.Unlock()
	}
	if f.ports == nil {
		f.ports = map[*port]context.CancelFunc{}
	}
	if f.ports[p] == nil {
		f.start(p)
	}
}

// claim removes and returns the oldest request that matches.
func (f *forwarder) claim(matches func(unanswered) bool) (transport.Header, bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	i := slices.IndexFunc(f.unanswered, matches)
	if i < 0 {
		return transport.Header{}, false
	}
	frame := f.unanswered[i].frame
	f.unanswered = slices.Delete(f.unanswered, i, i+1)
	return frame, true
}

func (f *forwarder) start(p *port) {
	ctx, stop := context.WithCancel(context.Background())
	f.ports[p] = stop
	mailbox, channel := p.mailbox, uint8(p.layout.Number)
	f.pumps.Go(func() {
		for ctx.Err() == nil {
			if fetched, err := mailbox.Get(ctx); err == nil {
				f.forward(fetched, channel)
			}
		}
	})
}

func (f *forwarder) forward(p packet.Packet, channel uint8) {
	if !p.Cmd.IsAnswer() {
		f.mu.Lock()
		f.indications++
		header := transport.Header{
			Type: transport.Packet, Channel: channel,
			Sequence: uint8(f.indications), Transaction: transport.FromDevice | uint16(f.indications),
		}
		f.mu.Unlock()
		f.link.send(journal.Indication, header.With(p.Append(nil)))
	} else if frame, ok := f.claim(func(r unanswered) bool { return p.Answers(r.packet) }); ok {
		f.link.reply(frame, p.Append(nil))
	} else {
		f.link.note("an answer to %s is dropped: no frame of this client asked for it", p.Cmd)
	}
}

// pause leaves the mailboxes to the running job.
func (f *forwarder) pause() {
	for p, stop := range f.ports {
		if stop != nil {
			stop()
			f.ports[p] = nil
		}
	}
	f.pumps.Wait()
}

func (f *forwarder) resume() {
	for p, stop := range f.ports {
		if stop == nil {
			f.start(p)
		}
	}
}

// leave is for a mailbox that the client now empties itself.
func (f *forwarder) leave(p *port) {
	if _, forwarded := f.ports[p]; forwarded {
		f.pause()
		delete(f.ports, p)
	}
}

// finish lets a client that only closed its sending side have its answers.
func (f *forwarder) finish(ctx context.Context) {
	await(ctx, func() bool {
		f.mu.Lock()
		defer f.mu.Unlock()
		return len(f.unanswered) == 0 || f.link.isDropped()
	})
	f.pause()
}
