package host

import (
	"context"
	"fmt"
	"net"
	"time"

	"github.com/netx-sim/netx-sim/internal/netlink"
)

// Dial connects to a Netlink at host:port. A real one listens on port 1099.
func Dial(ctx context.Context, address string) (*MPI, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	stream := &stream{conn: conn}
	return &MPI{exchange: stream.exchange, close: conn.Close}, nil
}

// stream keeps what it has read across calls, so that it stays in step after a
// timeout in the middle of a message.
type stream struct {
	conn   net.Conn
	buffer [2 * netlink.MaxSize]byte
	unread []byte
}

func (s *stream) exchange(ctx context.Context, request netlink.Message) (netlink.Message, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	defer s.interruptOn(ctx)()
	_, err := s.conn.Write(request)
	for err == nil {
		var answer netlink.Message
		// Another number is the late answer to a request that was given up.
		if answer, err = s.next(); err == nil && answer.Number() == request.Number() {
			return answer, nil
		}
	}
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return nil, fmt.Errorf("waiting for an answer: %w", err)
}

// interruptOn makes I/O fail when ctx ends, until the returned function is called.
func (s *stream) interruptOn(ctx context.Context) (done func()) {
	interrupted := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = s.conn.SetDeadline(time.Unix(1, 0))
		close(interrupted)
	})
	return func() {
		if !stop() {
			<-interrupted
			_ = s.conn.SetDeadline(time.Time{})
		}
	}
}

func (s *stream) next() (netlink.Message, error) {
	for {
		if m := netlink.Next(s.unread); m != nil {
			s.unread = s.unread[len(m):]
			return m, nil
		}
		have := copy(s.buffer[:], s.unread)
		n, err := s.conn.Read(s.buffer[have:])
		if s.unread = s.buffer[:have+n]; err != nil {
			return nil, err
		}
	}
}
