// Package control is the control API: JSON over HTTP, for looking at a simulator and
// changing it while it runs. Nothing sent to it can read a file or run a command.
package control

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/net/netutil"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim"
)

// Prefix starts the path of every route that has a version.
const Prefix = "/api/v1"

const (
	maxConnections = 256
	// maxRefused is how many more are accepted, to be told so. Further ones wait in the system.
	maxRefused = 256
	maxHeader  = 64 << 10
	// patience is how long a client has for its request, and for taking each part of an answer.
	patience = 30 * time.Second
)

// Config describes a server.
type Config struct {
	Simulator *sim.Simulator
	// Token, unless empty, must come with every request for data. Beyond loopback,
	// one is made up if there is none.
	Token string
	// Page serves the web page, and Metrics /metrics. Either may be nil.
	Page, Metrics http.Handler
}

// Server listens until Close.
type Server struct {
	Config
	addr     netip.AddrPort
	http     *http.Server
	stop     context.CancelFunc
	requests sync.RWMutex // held for reading by each handler
	served   chan struct{}
	clients  atomic.Int32
}

// Listen starts a server. With port 0 it takes a free one.
func Listen(addr netip.AddrPort, config Config) (*Server, error) {
	network := "tcp"
	if addr.Addr().Is4() {
		network = "tcp4" // or 0.0.0.0 would take IPv6 too
	}
	listener, err := net.Listen(network, addr.String())
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{Config: config, stop: stop, served: make(chan struct{})}
	s.addr = netip.AddrPortFrom(addr.Addr(), listener.Addr().(*net.TCPAddr).AddrPort().Port())
	s.Token = tokenFor(addr.Addr(), s.Token)
	s.http = &http.Server{
		Handler: s.guard(s.mux()), BaseContext: func(net.Listener) context.Context { return ctx }, ErrorLog: log.New(io.Discard, "", 0),
		ReadHeaderTimeout: patience, IdleTimeout: patience, MaxHeaderBytes: maxHeader, ConnContext: s.countIn, ConnState: s.countOut,
	}
	go func() {
		defer close(s.served)
		_ = s.http.Serve(netutil.LimitListener(listener, maxConnections+maxRefused)) // it ends with Close
	}()
	return s, nil
}

// oneTooMany is the key that marks the context of a connection past the limit.
type oneTooMany struct{}

func (s *Server) countIn(ctx context.Context, _ net.Conn) context.Context {
	if s.clients.Add(1) > maxConnections {
		return context.WithValue(ctx, oneTooMany{}, true)
	}
	return ctx
}

func (s *Server) countOut(_ net.Conn, state http.ConnState) {
	if state == http.StateClosed {
		s.clients.Add(-1)
	}
}

// Addr returns where the server listens.
func (s *Server) Addr() netip.AddrPort { return s.addr }

// Close drops all clients, and waits for their handlers.
func (s *Server) Close() error {
	s.stop()
	err := s.http.Close()
	<-s.served
	s.requests.Lock()
	defer s.requests.Unlock()
	return err
}

func (s *Server) mux() *http.ServeMux {
	mux := http.NewServeMux()
	for _, r := range routes() {
		mux.HandleFunc(r.method+" "+Prefix+r.path, func(w http.ResponseWriter, request *http.Request) {
			answer, err := r.serve(&call{Server: s, Request: request, w: w})
			reply(w, r.status, answer, err)
		})
	}
	mux.HandleFunc(Prefix+"/", func(w http.ResponseWriter, r *http.Request) {
		reply(w, 0, nil, refuse(http.StatusNotFound, "there is no route %s %s; %s/openapi.json lists them", r.Method, tomlfile.Quote(r.URL.Path), Prefix))
	})
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { reply(w, http.StatusOK, done{"ok"}, nil) })
	if s.Metrics != nil {
		mux.Handle("GET /metrics", s.Metrics)
	}
	if s.Page != nil {
		mux.Handle("GET /{$}", s.Page)
		mux.Handle("GET /page/", s.Page)
	}
	return mux
}

// call is one request on its way through a route.
type call struct {
	*Server
	*http.Request
	w http.ResponseWriter
}

type done struct {
	Status string `json:"status"`
}

// Problem is the body of every refusal.
type Problem struct {
	Message string `json:"error"`
	// Status is that of HTTP.
	Status int `json:"-"`
}

func (p *Problem) Error() string { return p.Message }

func refuse(status int, format string, args ...any) error {
	return &Problem{Message: fmt.Sprintf(format, args...), Status: status}
}

func problemOf(err error) *Problem {
	if p, is := errors.AsType[*Problem](err); is {
		return p
	}
	p := &Problem{Message: err.Error(), Status: http.StatusBadRequest}
	switch {
	case errors.Is(err, sim.ErrNoFault):
		p.Status = http.StatusNotFound
	case errors.Is(err, sim.ErrFaultExists), errors.Is(err, sim.ErrWallClock):
		p.Status = http.StatusConflict
	case errors.Is(err, sim.ErrClosed):
		p.Status = http.StatusServiceUnavailable
	}
	return p
}

// streamed is the answer of a route that has written its own.
type streamed struct{}

func reply(w http.ResponseWriter, status int, answer any, err error) {
	if _, is := answer.(streamed); is {
		return
	}
	if err != nil {
		p := problemOf(err)
		status, answer = p.Status, p
	}
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(patience))
	if answer == nil {
		w.WriteHeader(status)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(answer) // the client has left
}
