package netxface

import (
	"fmt"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// callbackSize covers two pointers of the client's, which mean nothing here.
const callbackSize = 8

// search names a folder and the entry that was found last.
type search struct {
	Folder uint32
	Entry  transport.FileEntry
}

func firstFileOf(c *call, s search) ([]byte, error) { return c.findFile(s, packet.Single) }

func nextFileOf(c *call, s search) ([]byte, error) { return c.findFile(s, packet.Middle) }

func firstFile(c *call, entry transport.FileEntry) ([]byte, error) {
	data, err := firstFileOf(c, search{uint32(c.port.layout.Number), entry})
	if err != nil {
		return nil, err
	}
	// Here alone, Hilscher's server answers in the size of the request.
	return append(data, make([]byte, callbackSize)...), nil
}

func nextFile(c *call, entry transport.FileEntry) ([]byte, error) {
	return nextFileOf(c, search{uint32(c.port.layout.Number), entry})
}

// findFile is one step of a listing (DPM manual 4.14). The device keeps the position.
func (c *call) findFile(s search, step packet.Sequence) ([]byte, error) {
	if err := c.useMailbox(); err != nil {
		return nil, err
	}
	request := packet.Packet{
		Header: packet.Header{Dest: packet.System, Src: c.board.address(), Cmd: packet.ListFolder, Ext: uint32(step)},
		Data:   body.Encode(body.FileName{Channel: s.Folder}),
	}
	if name := s.Entry.Name.String(); name != "" {
		request.Data = body.Name(s.Folder, name)
	}
	ctx, cancel := c.face.within(c.ctx, packetTime)
	defer cancel()
	answer, err := c.port.mailbox.Transfer(ctx, request)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", transport.NoPacket, err)
	}
	c.port.puts++
	c.port.gets++
	found, _, whole := body.Decode[body.FolderEntry](answer.Data)
	switch {
	case answer.Status != packet.OK:
		return nil, transport.Result(answer.Status)
	case answer.Sequence() == packet.Last:
		return nil, transport.NoMoreEntries
	case !whole:
		return nil, fmt.Errorf("%w: the device's entry has only %d bytes", transport.Failed, len(answer.Data))
	}
	return body.Encode(transport.FileEntry{List: 1, Name: found.Name, Type: found.Type, Size: found.Size}), nil
}
