package host

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const (
	// remoteWait, in milliseconds, is short because a server goes on waiting after
	// our context has ended, and takes no other call until then.
	remoteWait uint32 = 200
	// readyPause lies between two tries on a device that is not ready.
	readyPause = 10 * time.Millisecond
)

// remoteMailbox is the system mailbox of a [Remote]. Its caller makes one transfer at a time.
type remoteMailbox struct {
	remote *Remote
	room   int
}

func (m *remoteMailbox) Room() int { return m.room }

func (m *remoteMailbox) Transfer(ctx context.Context, request packet.Packet) (packet.Packet, error) {
	var obstacle error
	for sent := false; ; {
		var err error
		if !sent {
			err = m.put(ctx, request)
			sent = err == nil
		}
		// A full mailbox is emptied too: an earlier host may have left its answers.
		if err == nil || errors.Is(err, transport.MailboxFull) {
			var answer packet.Packet
			if answer, err = m.get(ctx); err == nil && sent && answer.Answers(request.Header) {
				return answer, nil
			}
		}
		switch {
		case err == nil || errors.Is(err, transport.NoPacket):
			obstacle = nil
		case errors.Is(err, transport.NotReady):
			obstacle = errors.New("the device is not ready")
			time.Sleep(readyPause)
		case obstacle != nil:
			return packet.Packet{}, fmt.Errorf("%w; %w", err, obstacle)
		default:
			return packet.Packet{}, err
		}
	}
}

func (m *remoteMailbox) put(ctx context.Context, p packet.Packet) error {
	data := p.Append(nil)
	return m.remote.call(ctx, m.remote.device, transport.SystemPut, uint32(len(data)), data, remoteWait)
}

func (m *remoteMailbox) get(ctx context.Context) (packet.Packet, error) {
	data, err := m.remote.client.Call(ctx, m.remote.device, transport.SystemGet, body.Encode(uint32(packet.HeaderSize+m.room), remoteWait))
	if err != nil {
		return packet.Packet{}, err
	}
	return transport.ParsePacket(data)
}
