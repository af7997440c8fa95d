package transport

import (
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"
)

const (
	// keepAliveEvery is well within the 5 s that a server lets a client be silent.
	keepAliveEvery = time.Second
	// farewellTime is how long Close waits for the server to close its side.
	farewellTime = time.Second
)

// ErrClosed means that the connection has ended.
var ErrClosed = errors.New("the device closed the connection")

// Client is a client's end of a link. It sends one request at a time, and keeps
// the link alive in between. It is safe for concurrent use.
type Client struct {
	conn       *net.TCPConn
	stop       context.CancelFunc
	goroutines sync.WaitGroup
	frames     chan Frame
	ended      chan struct{} // closed when nothing more can be read

	turn chan struct{} // its one slot guards the rest
	sent uint32
	id   [4]byte // of the keep-alive
}

// Dial connects to a server. It sends nothing yet.
func Dial(ctx context.Context, address string) (*Client, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	life, stop := context.WithCancel(context.Background())
	c := &Client{conn: conn.(*net.TCPConn), stop: stop, frames: make(chan Frame), ended: make(chan struct{}), turn: make(chan struct{}, 1)}
	c.goroutines.Go(func() { c.read(life) })
	c.goroutines.Go(func() { c.keepAlive(life) })
	return c, nil
}

// Close waits for the server to close its side, so that the card is free afterwards.
func (c *Client) Close() error {
	c.stop()
	// If either fails, the connection is gone and reading ends anyway.
	_ = c.conn.CloseWrite()
	_ = c.conn.SetDeadline(time.Now().Add(farewellTime))
	c.goroutines.Wait()
	return c.conn.Close()
}

func (c *Client) read(life context.Context) {
	defer close(c.ended)
	var parser Parser
	buffer := make([]byte, HeaderSize+MaxPayload)
	for {
		n, err := c.conn.Read(buffer)
		if err != nil {
			return
		}
		parser.Feed(buffer[:n])
		for frame, _, ok := parser.Next(); ok; frame, _, ok = parser.Next() {
			select {
			case c.frames <- frame:
			case <-life.Done():
			}
		}
	}
}

func (c *Client) keepAlive(life context.Context) {
	ticker := time.NewTicker(keepAliveEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
		case <-life.Done():
			return
		}
		select {
		case c.turn <- struct{}{}:
			// After a refusal, id 0 asks for a new one. A lost link is for the next call to report.
			reply, _ := c.exchange(life, KeepAlive, c.id[:])
			clear(c.id[copy(c.id[:], reply):])
			<-c.turn
		default: // a server does not count the time of a running call
		}
	}
}

// Call runs a method on the server and returns its data. A refusal is a [State] or
// a [Result].
func (c *Client) Call(ctx context.Context, handle Handle, method Method, data []byte) ([]byte, error) {
	reply, err := c.call(ctx, Call{Handle: handle, Method: method, Request: true, Data: data})
	if err == nil && reply.Result != OK {
		err = reply.Result
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", method, err)
	}
	return reply.Data, nil
}

func (c *Client) call(ctx context.Context, request Call) (Call, error) {
	if ctx.Err() != nil {
		return Call{}, context.Cause(ctx)
	}
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return Call{}, context.Cause(ctx)
	}
	payload, err := c.exchange(ctx, Marshaller, request.Append(nil))
	if err != nil {
		return Call{}, err
	}
	if len(payload) >= CallHeaderSize {
		if reply, err := ParseCall(payload); err == nil && reply.Method == request.Method {
			return reply, nil
		}
	}
	return Call{}, fmt.Errorf("the reply of %d bytes is cut short or belongs to another method", len(payload))
}

// exchange sends a request and returns the payload of its reply. The caller has the turn.
func (c *Client) exchange(ctx context.Context, kind Type, payload []byte) ([]byte, error) {
	c.sent++
	request := Header{Type: kind, Sequence: uint8(c.sent), Transaction: uint16(c.sent%(FromDevice-1)) + 1}
	c.write(request.With(payload))
	for {
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-c.ended:
			return nil, ErrClosed
		case frame := <-c.frames:
			switch {
			case frame.Sequence != request.Sequence || frame.Transaction != request.Transaction:
				// It belongs to a request that was given up.
			case frame.Type == Ack && frame.State != Accepted:
				return nil, fmt.Errorf("the device refused the frame with %w", frame.State)
			case frame.Type == kind:
				if err := frame.Check(); err != nil {
					return nil, fmt.Errorf("the reply arrived damaged: %w", err)
				}
				c.write(frame.Ack(Accepted))
				return frame.Payload, nil
			}
		}
	}
}

// write leaves it to the reading side to find that the connection is lost.
func (c *Client) write(frame Frame) { _, _ = c.conn.Write(frame.Append(nil)) }
