package host

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// maxAnswer limits an answer that comes in fragments.
const maxAnswer = 1 << 20

// Transport carries a request to a device and brings its answer. [Mailbox] is one.
type Transport interface {
	Transfer(ctx context.Context, request packet.Packet) (packet.Packet, error)
	// Room is the most data that one packet can carry.
	Room() int
}

// caller numbers requests, and turns a status into an error.
type caller struct {
	transport Transport

	mu     sync.Mutex
	lastID uint32
}

// newCaller starts from a random ulId, so that an answer which an earlier host
// left behind is not taken for ours.
func newCaller(transport Transport) *caller {
	return &caller{transport: transport, lastID: rand.Uint32()}
}

// call sends a request and returns its answer's data, both in fragments if need be.
func (c *caller) call(ctx context.Context, dest uint32, cmd packet.Cmd, data []byte) ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	room, sequence := c.transport.Room(), packet.Single
	for next := packet.First; len(data) > room; next, sequence, data = packet.Middle, packet.Last, data[room:] {
		if _, err := c.send(ctx, dest, cmd, next, data[:room]); err != nil {
			return nil, err
		}
	}
	answer, err := c.send(ctx, dest, cmd, sequence, data)
	whole := answer.Data
	for err == nil && (answer.Sequence() == packet.First || answer.Sequence() == packet.Middle) {
		if len(whole) > maxAnswer {
			return nil, fmt.Errorf("%s: the answer goes on past %d bytes", cmd, maxAnswer)
		}
		answer, err = c.send(ctx, dest, cmd, packet.Middle, nil)
		whole = append(whole, answer.Data...)
	}
	return whole, err
}

// send is one request and its answer. The caller holds c.mu.
func (c *caller) send(ctx context.Context, dest uint32, cmd packet.Cmd, sequence packet.Sequence, data []byte) (packet.Packet, error) {
	c.lastID++
	header := packet.Header{Dest: dest, Cmd: cmd, ID: c.lastID, Ext: uint32(sequence)}
	answer, err := c.transport.Transfer(ctx, packet.Packet{Header: header, Data: data})
	if err == nil && answer.Status != packet.OK {
		err = answer.Status
	}
	if err != nil {
		return packet.Packet{}, fmt.Errorf("%s: %w", cmd, err)
	}
	return answer, nil
}

// ask calls the operating system and decodes its answer.
func ask[T any](ctx context.Context, c *caller, cmd packet.Cmd, request ...any) (value T, err error) {
	data, err := c.call(ctx, packet.System, cmd, body.Encode(request...))
	if err != nil {
		return value, err
	}
	value, _, err = decode[T](cmd, data)
	return value, err
}

func decode[T any](cmd packet.Cmd, data []byte) (T, []byte, error) {
	value, rest, ok := body.Decode[T](data)
	if !ok {
		return value, nil, fmt.Errorf("%s: the answer has only %d bytes", cmd, len(data))
	}
	return value, rest, nil
}
