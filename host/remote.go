package host

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// Remote is a card at the far end of Hilscher's transport.
type Remote struct {
	client *transport.Client
	name   string           // of the board
	device transport.Handle // its system device
	system *System
}

// DialNetX connects to the first board of a server at host:port, and is that card's
// one host until Close. The usual port is 50111. While the card has another host,
// the error is [ErrAttached].
func DialNetX(ctx context.Context, address string) (*Remote, error) {
	client, err := transport.Dial(ctx, address)
	if err != nil {
		return nil, err
	}
	r := &Remote{client: client}
	if err := r.open(ctx); err != nil {
		if errors.Is(err, transport.NoAccess) {
			err = ErrAttached
		}
		return nil, errors.Join(fmt.Errorf("%s: %w", address, err), client.Close())
	}
	return r, nil
}

func (r *Remote) open(ctx context.Context) error {
	if err := r.call(ctx, transport.DriverHandle, transport.DriverOpen); err != nil {
		return err
	}
	board, err := askRemote[transport.BoardInformation](ctx, r, transport.DriverHandle, transport.EnumBoards,
		uint32(0), uint32(binary.Size(transport.BoardInformation{})))
	if err != nil {
		return err
	}
	r.name = board.Name.String()
	if r.device, err = askRemote[transport.Handle](ctx, r, transport.DriverHandle, transport.SystemOpen, r.countedName()); err != nil {
		return err
	}
	info, err := askRemote[transport.SystemInformation](ctx, r, r.device, transport.SystemInfo,
		uint32(transport.GeneralInfo), uint32(binary.Size(transport.SystemInformation{})))
	if err != nil {
		return err
	}
	if info.MailboxSize <= packet.HeaderSize+body.FileBlockSize || info.MailboxSize > transport.MaxCallData {
		return fmt.Errorf("the system mailbox is said to hold %d bytes", info.MailboxSize)
	}
	r.system = NewSystem(&remoteMailbox{remote: r, room: int(info.MailboxSize) - packet.HeaderSize})
	return nil
}

// Close lets go of the card and ends the connection.
func (r *Remote) Close() error { return r.client.Close() }

// System returns the services of the operating system.
func (r *Remote) System() *System { return r.system }

// Reset is [Card.Reset]. The connection outlasts it.
func (r *Remote) Reset(ctx context.Context, mode dpm.ResetMode) error {
	if mode == dpm.ColdStart {
		// Older servers have only this method.
		return r.call(ctx, r.device, transport.SystemReset, noTimeout)
	}
	return r.call(ctx, r.device, transport.SystemResetEx, noTimeout, mode)
}

// InitChannel is [Channel.Init] for channel 0 to 3.
func (r *Remote) InitChannel(ctx context.Context, number int) error {
	channel, err := askRemote[transport.Handle](ctx, r, transport.DriverHandle, transport.ChannelOpen, r.countedName(), uint32(number))
	if errors.Is(err, transport.InvalidChannel) {
		return fmt.Errorf("the device has no channel %d", number)
	}
	if err != nil {
		return err
	}
	// A locked channel ignores the command, and the server would only call that a timeout.
	locked, err := askRemote[uint32](ctx, r, channel, transport.ConfigLock, [3]uint32{transport.ReadState})
	if locked != 0 {
		err = fmt.Errorf("channel init: %w", packet.ConfigLocked)
	} else if err == nil {
		err = r.call(ctx, channel, transport.ChannelReset, uint32(transport.ChannelInit), noTimeout)
	}
	return cmp.Or(err, r.call(ctx, channel, transport.ChannelClose))
}

// noTimeout, in milliseconds, leaves it to the context to end a wait.
const noTimeout uint32 = math.MaxInt32

func (r *Remote) countedName() []byte { return body.Encode(uint32(len(r.name)), []byte(r.name)) }

func (r *Remote) call(ctx context.Context, handle transport.Handle, method transport.Method, request ...any) error {
	_, err := r.client.Call(ctx, handle, method, body.Encode(request...))
	return err
}

// askRemote calls a method and decodes its reply.
func askRemote[T any](ctx context.Context, r *Remote, handle transport.Handle, method transport.Method, request ...any) (value T, err error) {
	data, err := r.client.Call(ctx, handle, method, body.Encode(request...))
	if err != nil {
		return value, err
	}
	value, _, ok := body.Decode[T](data)
	if !ok {
		return value, fmt.Errorf("%s: the reply has only %d bytes", method, len(data))
	}
	return value, nil
}
