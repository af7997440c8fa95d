package netident

import (
	"errors"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/sim/journal"
)

const face = "netident"

// These times belong to the socket and not to the model, so they pass on the wall clock.
const (
	// UDP has no flow control, and a client's socket holds about 250 replies by default
	// on Linux. So replies go out in bursts, with pauses in which the client can read.
	burst = 32
	pause = 20 * time.Millisecond
	// sendTimeout gives up on a client whose replies cannot leave the machine.
	sendTimeout = time.Second
	// readRetry is the pause after a failed read.
	readRetry = 20 * time.Millisecond
)

const (
	// maxPaced is how many requests can have their replies go out in bursts at once.
	// Past it, further datagrams wait in the socket.
	maxPaced    = 16
	maxDatagram = 1 << 16
	controlSize = 128
)

// Device is what a [Responder] answers for. It makes one call at a time.
type Device interface {
	// Identify says who the device is, or why it is silent now. The journal counts
	// devices by the error's text.
	Identify() (Identity, error)
	// SetIP gives the device a unicast IPv4 address. An error leaves the old one, and
	// the client gets [AddressUnavailable].
	SetIP(netip.Addr) error
}

// Config describes a responder.
type Config struct {
	// Devices answer in this order.
	Devices []Device
	// Journal, if set, gets every datagram under the face "netident".
	Journal *journal.Journal
}

// Responder answers NetIdent requests from one UDP port.
type Responder struct {
	config Config
	log    *journal.Source
	addr   netip.AddrPort
	socket *net.UDPConn // sends every reply
	ears   []ear

	paced      chan struct{}
	closed     chan struct{}
	close      func() error
	goroutines sync.WaitGroup

	mu      sync.Mutex // one request at a time reaches the devices
	senders senders
	members []*member
}

// ear is a socket that requests arrive on.
type ear struct {
	*net.UDPConn
	// only is the index of the interface whose datagrams count, or 0 for all.
	only int
}

// Listen starts a responder. With port 0 it takes a free one.
//
// On a loopback address it hears no broadcasts, and on the unspecified address those
// of every interface. On an address of an interface it hears that interface's, on Linux.
func Listen(addr netip.AddrPort, config Config) (*Responder, error) {
	host := addr.Addr().Unmap()
	if !host.IsValid() {
		return nil, errors.New("no address to listen on")
	}
	network := "udp"
	if host.Is4() {
		network = "udp4" // or 0.0.0.0 would take IPv6 too
	}
	socket, err := listen(network, netip.AddrPortFrom(host, addr.Port()), false)
	if err != nil {
		return nil, err
	}
	r := &Responder{
		config: config, log: config.Journal.Source("", face, describe), socket: socket,
		addr:  netip.AddrPortFrom(host, socket.LocalAddr().(*net.UDPAddr).AddrPort().Port()),
		paced: make(chan struct{}, maxPaced), closed: make(chan struct{}),
	}
	r.close = sync.OnceValue(r.stop)
	r.SetDevices(config.Devices)
	r.ears, err = broadcastEars(r.addr)
	r.ears = append(r.ears, ear{UDPConn: socket})
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	for _, e := range r.ears {
		r.goroutines.Go(func() { r.serve(e) })
	}
	return r, nil
}

// Addr returns where the responder listens.
func (r *Responder) Addr() netip.AddrPort { return r.addr }

// Close drops the replies that are still to go out. After it, no device is called.
func (r *Responder) Close() error { return r.close() }

func (r *Responder) stop() (err error) {
	close(r.closed)
	r.SetDevices(nil)
	for _, e := range r.ears {
		err = errors.Join(err, e.Close())
	}
	r.goroutines.Wait()
	return err
}

func (r *Responder) serve(e ear) {
	data, control := make([]byte, maxDatagram), make([]byte, controlSize)
	for failing := false; ; {
		n, controlLength, _, from, err := e.ReadMsgUDPAddrPort(data, control)
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			if !failing {
				r.log.Printf(journal.Note, 0, "cannot read a datagram: %v", err)
			}
			r.wait(readRetry)
		default:
			if route, ours := e.routeBack(control[:controlLength], r.addr.Addr()); ours {
				r.handle(data[:n], netip.AddrPortFrom(from.Addr().Unmap(), from.Port()), route)
			}
		}
		failing = err != nil
	}
}

func (r *Responder) handle(data []byte, from netip.AddrPort, route []byte) {
	client, replies := r.answer(data, from, route)
	if len(replies) <= burst {
		r.send(replies, client, from, route)
		return
	}
	r.paced <- struct{}{}
	r.goroutines.Go(func() {
		r.send(replies, client, from, route)
		<-r.paced
	})
}

func (r *Responder) send(replies []reply, client int, to netip.AddrPort, route []byte) {
	for i, reply := range replies {
		if i > 0 && i%burst == 0 && !r.wait(pause) {
			return
		}
		// The entry comes first, so that a client that has its reply finds it in the journal.
		reply.log.Frame(journal.Answer, client, reply.data)
		_ = r.socket.SetWriteDeadline(time.Now().Add(sendTimeout)) // fails only if the write does
		if _, _, err := r.socket.WriteMsgUDPAddrPort(reply.data, route, to); err != nil {
			if !errors.Is(err, net.ErrClosed) {
				r.log.Printf(journal.Note, client, "%d of %d replies cannot be sent: %v", len(replies)-i, len(replies), err)
			}
			return
		}
	}
}

// wait returns false if the responder is closed first.
func (r *Responder) wait(d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-r.closed:
		return false
	}
}
