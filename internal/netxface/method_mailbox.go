package netxface

import (
	"fmt"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// useMailbox comes before a method puts or gets a packet.
func (c *call) useMailbox() error {
	c.forwarder.leave(c.port)
	return c.board.ready(c.port)
}

func mailboxState(c *call) ([]byte, error) {
	if err := c.board.ready(c.port); err != nil {
		return nil, err
	}
	accepted, waiting := c.port.mailbox.Counts()
	return body.Encode(uint32(waiting), uint32(accepted)), nil
}

func putPacket(c *call, size uint32) ([]byte, error) {
	data, err := c.bytes(size)
	if err != nil {
		return nil, err
	}
	timeout, err := argument[milliseconds](c)
	if err != nil {
		return nil, err
	}
	if err := c.useMailbox(); err != nil {
		return nil, err
	}
	p, err := transport.ParsePacket(data)
	switch room := c.port.mailbox.Room(); {
	case p.Len > uint32(room):
		return nil, fmt.Errorf("%w: ulLen is %d, but the mailbox holds %d bytes of data", transport.MailboxTooShort, p.Len, room)
	case err != nil:
		return nil, fmt.Errorf("%w: %w", transport.InvalidParameter, err)
	}
	ctx, cancel := c.within(timeout)
	defer cancel()
	if c.port.mailbox.Put(ctx, p) != nil {
		return nil, transport.MailboxFull
	}
	c.port.puts++
	return nil, nil
}

func getPacket(c *call, args struct {
	Size    uint32
	Timeout milliseconds
}) ([]byte, error) {
	if err := c.useMailbox(); err != nil {
		return nil, err
	}
	ctx, cancel := c.within(args.Timeout)
	defer cancel()
	p, err := c.port.mailbox.Get(ctx)
	if err != nil {
		return nil, transport.NoPacket
	}
	c.port.gets++
	return cutPacket(p.Append(nil), args.Size)
}

func getSentPacket(c *call, size uint32) ([]byte, error) {
	data := make([]byte, c.port.mailboxSize())
	block := c.port.layout.Send
	c.board.card.Image().Read(block.Offset+block.Size-len(data), data)
	length := min(packet.ParseHeader(data).Len, uint32(c.port.mailbox.Room()))
	return cutPacket(data[:packet.HeaderSize+length], size)
}

func cutPacket(data []byte, size uint32) ([]byte, error) {
	if uint32(len(data)) > size {
		return data[:size], fmt.Errorf("%w: the packet has %d bytes, and the client room for %d", transport.BufferTooShort, len(data), size)
	}
	return data, nil
}
