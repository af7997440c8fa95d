package netxface

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
)

const (
	// slowTime is how long a request runs before further frames are looked at. Until
	// then, all acks and replies keep the order of their requests.
	slowTime = 100 * time.Millisecond
	// maxBacklog is how many requests can wait behind a slow one.
	maxBacklog = 32
	// partingTime is what the requests of a client that has stopped sending may still wait.
	partingTime = 250 * time.Millisecond
)

// job is a request that has been acked. Jobs run one at a time.
type job func(context.Context)

// session is one client.
type session struct {
	link
	face    *Face
	ctx     context.Context // ends the waits of all jobs
	cancel  context.CancelFunc
	silence clock.Timer

	arrivals    chan arrival
	received    []byte
	backlog     []job
	keepAliveID uint32

	attaching sync.Mutex
	board     *board // nil until the card is needed

	// Only jobs touch these.
	driverOpens int
	forwarder   forwarder
}

func newSession(f *Face, conn connection, number int) *session {
	s := &session{face: f, link: link{conn: conn, number: number, clock: f.Clock, log: f.Log}, arrivals: make(chan arrival)}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.blocked, s.silence = s.dropTimer("it has not read"), s.dropTimer("it holds the card and was silent")
	s.forwarder.link = &s.link
	return s
}

func (s *session) serve() {
	var parting clock.Timer
	go func() {
		s.read(s.arrivals)
		parting = s.clock.AfterFunc(partingTime, s.cancel)
		close(s.arrivals)
	}()
	for a, ok := s.next(); ok; a, ok = s.next() {
		for s.receive(a); len(s.backlog) > 0; s.backlog = s.backlog[1:] {
			s.run(s.backlog[0])
		}
	}
	s.forwarder.finish(s.ctx)
	parting.Stop()
	s.cancel()
	if s.board != nil {
		if err := s.board.close(); err != nil {
			s.note("letting go of the card: %v", err)
		}
	}
}

// next waits for a frame while no job runs.
func (s *session) next() (arrival, bool) {
	if s.board != nil {
		s.silence.Reset(patience)
		defer s.silence.Stop()
	}
	a, ok := <-s.arrivals
	return a, ok
}

// run does a job. If that takes long, the client's keep-alives are answered meanwhile.
func (s *session) run(work job) {
	if s.isDropped() {
		return
	}
	done, slow := make(chan struct{}), make(chan struct{}, 1)
	defer s.clock.AfterFunc(slowTime, func() { slow <- struct{}{} }).Stop()
	go func() {
		defer close(done)
		work(s.ctx)
	}()
	var arrivals <-chan arrival
	for dropped := s.conn.Dropped(); ; {
		select {
		case <-done:
			return
		case <-dropped:
			dropped = nil
			s.cancel()
		case <-slow:
			arrivals = s.arrivals
		case a, ok := <-arrivals:
			if ok {
				s.receive(a)
			} else {
				arrivals = nil
			}
		}
	}
}

// receive acks a frame, and answers it or adds it to the backlog.
func (s *session) receive(a arrival) {
	if s.isDropped() {
		return
	}
	if a.skipped > 0 {
		s.note("%d bytes before the cookie are skipped", a.skipped)
	}
	s.received = a.Append(s.received[:0])
	s.log.Frame(journal.Request, s.number, s.received)
	if a.Type == transport.Ack {
		return
	}
	reply, err := s.accept(a.Frame)
	state := transport.Accepted
	if errors.As(err, &state) {
		s.note("a frame is refused with %v", err)
	}
	s.send(journal.Answer, a.Ack(state))
	if reply != nil {
		s.reply(a.Header, reply)
	}
}

// accept returns the reply, if that needs no job. An error holds a [transport.State].
func (s *session) accept(frame transport.Frame) (reply []byte, err error) {
	if err := frame.Check(); err != nil {
		return nil, err
	}
	var prepare func(transport.Frame) (job, error)
	switch frame.Type {
	case transport.QueryServer:
		return s.face.describeServer(), nil
	case transport.KeepAlive:
		return s.keepAlive(frame.Payload)
	case transport.QueryDevice:
		prepare = s.prepareQuery
	case transport.Marshaller:
		prepare = s.prepareCall
	case transport.Packet:
		prepare = s.preparePacket
	default:
		return nil, fmt.Errorf("%w: data type %s is not served", transport.UnknownType, frame.Type)
	}
	// The running job is still the first of the backlog.
	if len(s.backlog) > maxBacklog {
		return nil, fmt.Errorf("%w: %d requests are waiting already", transport.NoResources, maxBacklog)
	}
	work, err := prepare(frame)
	if err == nil {
		s.backlog = append(s.backlog, work)
	}
	return nil, err
}

// attach returns the card, and takes it if this is its first use.
func (s *session) attach() (*board, error) {
	s.attaching.Lock()
	defer s.attaching.Unlock()
	if s.board == nil {
		board, err := s.face.take(s.ctx)
		if err != nil {
			return nil, err
		}
		s.board = board
		s.log.Printf(journal.State, s.number, "the client is now the card's host")
	}
	return s.board, nil
}

// attached returns the card, or nil if it has not been needed.
func (s *session) attached() *board {
	s.attaching.Lock()
	defer s.attaching.Unlock()
	return s.board
}

// useBoard is attach for a job. An error holds a [transport.Result].
func (s *session) useBoard(ctx context.Context) (*board, error) {
	b, err := s.attach()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", transport.NoAccess, err)
	}
	if b.isStale() {
		s.forwarder.pause()
		if err := b.survey(ctx); err != nil {
			s.note("cannot learn the card's channels: %v", err)
		}
	}
	return b, nil
}

// resultOf returns the result in err, and tells the journal any reason that comes with it.
func (s *session) resultOf(what fmt.Stringer, err error) transport.Result {
	if err == nil {
		return transport.OK
	}
	result := transport.Failed
	if !errors.As(err, &result) || err.Error() != result.Error() {
		s.note("%s is answered with %v", what, err)
	}
	return result
}
