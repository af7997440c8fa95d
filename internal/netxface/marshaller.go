package netxface

import (
	"context"
	"encoding/binary"
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/internal/backoff"
	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// call is a method that is running.
type call struct {
	*session
	ctx  context.Context
	port *port // that the handle names, if any
	// data is what no argument has used yet.
	data []byte
}

// method returns the data of its reply, which some have even with an error. The
// error holds a [transport.Result].
type method func(*call) ([]byte, error)

var methods = map[transport.Method]method{
	transport.ServerVersion:  serverVersion,
	transport.CreateInstance: withOnly(createInstance),

	transport.DriverOpen:    openDriver,
	transport.DriverClose:   closeDriver,
	transport.DriverInfo:    with(driverInfo),
	transport.ErrorText:     notAvailable,
	transport.EnumBoards:    withOnly(enumBoards),
	transport.EnumChannels:  withOnly(enumChannels),
	transport.ChannelOpen:   with(openChannel),
	transport.SystemOpen:    with(openSystem),
	transport.RestartDevice: withOnly(restartDevice),

	transport.SystemClose:        closePort,
	transport.SystemInfo:         with(systemInfo),
	transport.SystemReset:        with(resetSystem),
	transport.SystemResetEx:      with(resetSystemInto),
	transport.SystemMailboxState: mailboxState,
	transport.SystemPut:          with(putPacket),
	transport.SystemGet:          with(getPacket),
	transport.SystemFirstFile:    with(firstFileOf),
	transport.SystemNextFile:     with(nextFileOf),
	transport.SystemDownload:     notAvailable,
	transport.SystemUpload:       notAvailable,

	transport.ChannelClose:        closePort,
	transport.ChannelInfo:         with(channelInfo),
	transport.ChannelReset:        with(resetChannel),
	transport.ChannelMailboxState: mailboxState,
	transport.ChannelPut:          with(putPacket),
	transport.ChannelGet:          with(getPacket),
	transport.ChannelGetSent:      with(getSentPacket),
	transport.ChannelFirstFile:    with(firstFile),
	transport.ChannelNextFile:     with(nextFile),
	transport.ConfigLock:          with(stateMethod(configLock)),
	transport.HostState:           with(stateMethod(hostState)),
	transport.BusState:            with(stateMethod(busState)),
	transport.Watchdog:            with(watchdog),
	transport.IORead:              with(readInput),
	transport.IOWrite:             with(writeOutput),
	transport.IOReadSent:          with(readOutput),
	transport.IOInfo:              with(areaInfo),
	transport.ControlBlock:        with(controlBlock),
	transport.CommonStatusBlock:   with(commonStatusBlock),
	transport.ExtendedStatusBlock: with(extendedStatusBlock),
	transport.ChannelDownload:     notAvailable,
	transport.ChannelUpload:       notAvailable,
	transport.UserBlock:           notAvailable,
}

// notAvailable is for the methods that Hilscher has numbered but given no layout.
func notAvailable(*call) ([]byte, error) { return nil, transport.NotAvailable }

// with decodes a method's leading arguments.
func with[Args any](run func(*call, Args) ([]byte, error)) method {
	return func(c *call) ([]byte, error) {
		args, err := argument[Args](c)
		if err != nil {
			return nil, err
		}
		return run(c, args)
	}
}

// withOnly is with for a method that takes no surplus bytes.
func withOnly[Args any](run func(*call, Args) ([]byte, error)) method {
	return with(func(c *call, args Args) ([]byte, error) {
		if len(c.data) > 0 {
			return nil, fmt.Errorf("%w: %d bytes follow the arguments", transport.InvalidParameter, len(c.data))
		}
		return run(c, args)
	})
}

func argument[T any](c *call) (value T, err error) {
	data, err := c.bytes(uint32(binary.Size(value)))
	value, _, _ = body.Decode[T](data)
	return value, err
}

func (c *call) bytes(size uint32) (data []byte, err error) {
	if size > uint32(len(c.data)) {
		return nil, fmt.Errorf("%w: an argument needs %d bytes, but %d are left", transport.InvalidParameter, size, len(c.data))
	}
	data, c.data = c.data[:size], c.data[size:]
	return data, nil
}

func (s *session) prepareCall(frame transport.Frame) (job, error) {
	if len(frame.Payload) < transport.CallHeaderSize {
		return nil, fmt.Errorf("%w: a call has at least %d bytes, not %d", transport.Incomplete, transport.CallHeaderSize, len(frame.Payload))
	}
	return func(ctx context.Context) {
		defer s.forwarder.resume()
		request, err := transport.ParseCall(frame.Payload)
		reply := transport.Call{Handle: request.Handle, Method: request.Method}
		if err == nil {
			reply.Data, err = s.dispatch(ctx, request)
		}
		reply.Result = s.resultOf(request.Method, err)
		s.reply(frame.Header, reply.Append(nil))
	}, nil
}

func (s *session) dispatch(ctx context.Context, request transport.Call) (data []byte, err error) {
	c := &call{session: s, ctx: ctx, data: request.Data}
	if c.port, err = c.portOf(request.Handle); err != nil {
		return nil, err
	}
	if run := methods[request.Method]; run != nil {
		return run(c)
	}
	unknown := transport.InvalidParameter
	if request.Handle.Object() == transport.Channel {
		unknown = transport.InvalidCommand
	}
	return nil, fmt.Errorf("%w: handle 0x%08X has no such method", unknown, uint32(request.Handle))
}

// portOf returns nil for the factory and the driver.
func (c *call) portOf(handle transport.Handle) (*port, error) {
	number := int(uint8(handle >> 16))
	isChannel := number < dpm.MaxChannels && handle == transport.ChannelHandle(number)
	switch {
	case handle.Valid() && handle.Object() <= transport.Driver:
		return nil, nil
	case handle != transport.SystemHandle && !isChannel:
		return nil, fmt.Errorf("%w: 0x%08X names nothing", transport.InvalidHandle, uint32(handle))
	}
	if b := c.attached(); b != nil {
		p := &b.system
		if isChannel {
			p = &b.channels[number]
		}
		if p.opens > 0 {
			_, err := c.useBoard(c.ctx)
			return p, err
		}
	}
	return nil, fmt.Errorf("%w: this connection has not opened 0x%08X", transport.NotOpen, uint32(handle))
}

// milliseconds is a timeout that the client names.
type milliseconds uint32

func (c *call) within(timeout milliseconds) (context.Context, func()) {
	return c.face.within(c.ctx, time.Duration(timeout)*time.Millisecond)
}

// await reports whether done came true before ctx ended.
func await(ctx context.Context, done func() bool) bool {
	var pacer backoff.Pacer
	for !done() {
		if ctx.Err() != nil {
			return false
		}
		pacer.Pause()
	}
	return true
}

// cut returns as much of a structure as the client has room for.
func cut(value any, size uint32) []byte {
	data := body.Encode(value)
	return data[:min(size, uint32(len(data)))]
}

// buffer returns the zeroed data of a reply whose size the client names.
func buffer(size uint32) ([]byte, error) {
	if size > transport.MaxCallData {
		return nil, fmt.Errorf("%w: a reply holds %d bytes, not %d", transport.InvalidBufferSize, transport.MaxCallData, size)
	}
	return make([]byte, size), nil
}

// fill returns a structure in a buffer of the client's size, which must hold it.
func fill(value any, size uint32) ([]byte, error) {
	data, err := buffer(size)
	if encoded := body.Encode(value); err == nil && copy(data, encoded) < len(encoded) {
		clear(data)
		err = fmt.Errorf("%w: the structure has %d bytes, not %d", transport.InvalidBufferSize, len(encoded), size)
	}
	return data, err
}
