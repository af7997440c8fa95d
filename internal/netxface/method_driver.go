package netxface

import (
	"fmt"
	"strings"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/transport"
)

const (
	// marshallerVersion is a value that older clients depend on.
	marshallerVersion uint32 = 0x00090000
	driverVersion            = "netx-sim"
)

func serverVersion(*call) ([]byte, error) { return body.Encode(marshallerVersion), nil }

func createInstance(_ *call, object uint32) ([]byte, error) {
	if object > uint32(transport.Driver) {
		return nil, fmt.Errorf("%w: the factory makes no object of type %d", transport.InvalidParameter, object)
	}
	return body.Encode(transport.FactoryHandle | transport.Handle(object)), nil
}

func openDriver(c *call) ([]byte, error) {
	c.driverOpens++
	return nil, nil
}

func closeDriver(c *call) ([]byte, error) {
	if c.driverOpens == 0 {
		return nil, transport.DriverNotOpen
	}
	c.driverOpens--
	return nil, nil
}

func driverInfo(_ *call, size uint32) ([]byte, error) {
	info := struct {
		Version [32]byte
		Boards  uint32
	}{Boards: 1}
	copy(info.Version[:], driverVersion)
	return cut(info, size), nil
}

// boardAt ends the list with InvalidBoard. Hilscher's newer drivers say NoMoreEntries,
// for which its client rejects the whole server.
func (c *call) boardAt(index uint32) (*board, error) {
	if index != 0 {
		return nil, transport.InvalidBoard
	}
	return c.useBoard(c.ctx)
}

func enumBoards(c *call, args struct{ Board, Size uint32 }) ([]byte, error) {
	b, err := c.boardAt(args.Board)
	if err != nil {
		return nil, err
	}
	return cut(b.describe(), args.Size), nil
}

func enumChannels(c *call, args struct{ Board, Channel, Size uint32 }) ([]byte, error) {
	b, err := c.boardAt(args.Board)
	if err != nil {
		return nil, err
	}
	if args.Channel >= b.channelCount {
		return nil, transport.NoMoreEntries
	}
	return cut(b.describeChannel(&b.channels[args.Channel]), args.Size), nil
}

// boardNamed takes no name too, as Hilscher's server does for a card without an alias.
func (c *call) boardNamed(name string) (*board, error) {
	for _, known := range []string{"", boardName, c.face.Name, transport.NameOf(c.face.Name).String()} {
		if strings.EqualFold(name, known) {
			return c.useBoard(c.ctx)
		}
	}
	return nil, fmt.Errorf("%w: the board is %q or %q, not %.40q", transport.InvalidBoard, boardName, c.face.Name, name)
}

func openSystem(c *call, nameSize uint32) ([]byte, error) {
	name, err := c.bytes(nameSize)
	if err != nil {
		return nil, err
	}
	b, err := c.boardNamed(body.Text(name))
	if err != nil {
		return nil, err
	}
	b.system.opens++
	return body.Encode(transport.SystemHandle), nil
}

func openChannel(c *call, nameSize uint32) ([]byte, error) {
	name, err := c.bytes(nameSize)
	if err != nil {
		return nil, err
	}
	number, err := argument[uint32](c)
	if err != nil {
		return nil, err
	}
	b, err := c.boardNamed(body.Text(name))
	if err != nil {
		return nil, err
	}
	p, err := b.channel(number)
	if err != nil {
		return nil, err
	}
	p.opens++
	return body.Encode(transport.ChannelHandle(int(number))), nil
}

func closePort(c *call) ([]byte, error) {
	c.port.opens--
	return nil, nil
}

// restartDevice does not reset a card that starts from flash: the driver only attaches anew.
func restartDevice(c *call, name transport.Name) ([]byte, error) {
	b, err := c.boardNamed(name.String())
	if err != nil {
		return nil, err
	}
	b.forget()
	return nil, b.ready(&b.system)
}
