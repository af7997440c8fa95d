// Package netxface is TCP 50111: Hilscher's transport, with rcX packets and the
// calls of the cifX marshaller inside it.
//
// The face is no part of the device. Like the server in Hilscher's driver, it is a
// host in front of the card, and reaches it only through package host. So it stays
// up through a reset, and a connection has the card to itself from its first use
// to its end.
package netxface

import (
	"context"
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// handoverTime lets a client that reconnects wait for its old connection to end.
// It is longer than partingTime, and shorter than the 1 s that a client waits for an ack.
const handoverTime = 500 * time.Millisecond

// Config describes the face of one device.
type Config struct {
	// Name is the device's.
	Name string
	// Attach makes the caller the card's one host.
	Attach func() (*host.Card, error)
	// Clock is the time of the clients, in which their timeouts run out. It is not
	// the device's, which may stand still or jump.
	Clock clock.Clock
	Log   *journal.Source
}

// Face serves the clients of one device. Without any, it does nothing and holds nothing.
type Face struct {
	Config
	owner chan struct{} // its one slot is taken by the connection that has the card
}

// New returns a face.
func New(config Config) *Face { return &Face{Config: config, owner: make(chan struct{}, 1)} }

// Serve talks to one client until it leaves or is dropped.
func (f *Face) Serve(conn *tcpserver.Conn) { newSession(f, conn, conn.Number).serve() }

// take attaches to the card. The board's close gives it back.
func (f *Face) take(ctx context.Context) (*board, error) {
	select {
	case f.owner <- struct{}{}:
	default:
		ctx, cancel := f.within(ctx, handoverTime)
		defer cancel()
		select {
		case f.owner <- struct{}{}:
		case <-ctx.Done():
			return nil, fmt.Errorf("%s: %w, by another connection to this port", f.Name, host.ErrAttached)
		}
	}
	card, err := f.Attach()
	if err != nil {
		<-f.owner
		return nil, err
	}
	return newBoard(f, card), nil
}

// within is [context.WithTimeout] on the clients' clock.
func (f *Face) within(ctx context.Context, timeout time.Duration) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	expire := func() { cancel(context.DeadlineExceeded) }
	if timeout == 0 {
		expire()
		return ctx, expire
	}
	timer := f.Clock.AfterFunc(timeout, expire)
	return ctx, func() {
		timer.Stop()
		expire()
	}
}
