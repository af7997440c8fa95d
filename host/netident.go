package host

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"time"

	"github.com/google/gopacket"

	"github.com/netx-sim/netx-sim/sim/netident"
)

const (
	// maxDiscovered is how many devices one scan can find.
	maxDiscovered = 1 << 16
	// replyBuffer is the room that a scan asks the system for, about 5000 replies on Linux.
	replyBuffer = 4 << 20
	maxDatagram = 1 << 16
)

// ErrBroadcast means that an address reaches many machines, and [NetIdent.Broadcast] is not set.
var ErrBroadcast = errors.New("it is a broadcast or multicast address")

// NetIdent finds devices and gives them addresses, over UDP.
type NetIdent struct {
	// Address is the host:port that requests go to. Devices listen on [netident.Port].
	Address string
	// Broadcast allows an Address such as 255.255.255.255:25383.
	Broadcast bool
}

// SetIPError is a device's refusal of an address.
type SetIPError struct{ Result netident.Result }

// Error gives the device's error code.
func (e *SetIPError) Error() string {
	return fmt.Sprintf("the device refused the address with %s", e.Result)
}

// Discover returns the devices that answer one scan, in the order of their replies.
// The scan is over when no new device has answered for the time quiet.
func (c NetIdent) Discover(ctx context.Context, quiet time.Duration) ([]netident.Identity, error) {
	call, err := c.send(ctx, netident.Message{Opcode: netident.Identify})
	if err != nil {
		return nil, err
	}
	defer call.end()
	type origin struct {
		netip.AddrPort
		netident.Identity
	}
	var found []netident.Identity
	seen := map[origin]bool{} // a network may deliver a datagram twice
	for deadline := time.Now().Add(quiet); len(found) <= maxDiscovered; {
		reply, from, err := call.next(ctx, deadline)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			return found, nil
		}
		if err != nil {
			return nil, err
		}
		if key := (origin{from, reply.Device}); !seen[key] {
			seen[key], found, deadline = true, append(found, reply.Device), time.Now().Add(quiet)
		}
	}
	return nil, fmt.Errorf("more than %d devices answered", maxDiscovered)
}

// SetIP gives an address to the device with this type, serial number and MAC, and
// returns what the device then says about itself. If there is no such device, it
// waits until ctx ends. A refusal is a [*SetIPError].
func (c NetIdent) SetIP(ctx context.Context, device netident.Identity, ip netip.Addr) (netident.Identity, error) {
	call, err := c.send(ctx, netident.Message{
		Opcode: netident.SetIP, Flags: netident.HasType | netident.HasSerial | netident.HasMAC | netident.HasIP,
		Device: netident.Identity{Type: device.Type, Serial: device.Serial, MAC: device.MAC, IP: ip},
	})
	if err != nil {
		return netident.Identity{}, err
	}
	defer call.end()
	reply, _, err := call.next(ctx, time.Time{})
	if err == nil && reply.Result != netident.OK {
		err = &SetIPError{reply.Result}
	}
	return reply.Device, err
}

// identCall is one request, on a socket of its own.
type identCall struct {
	socket  *net.UDPConn
	request netident.Message
	buffer  []byte
	unwatch func() bool
}

func (c NetIdent) send(ctx context.Context, request netident.Message) (*identCall, error) {
	socket, own, everyone, err := c.open(ctx)
	if err != nil {
		return nil, err
	}
	call := &identCall{socket: socket, buffer: make([]byte, maxDatagram)}
	call.unwatch = context.AfterFunc(ctx, func() { _ = socket.Close() })
	_ = socket.SetReadBuffer(replyBuffer) // the default will do for a smaller fleet

	request.Version, request.Transaction = netident.Version, rand.Uint32()
	request.MasterPort, request.Flags = uint32(socket.LocalAddr().(*net.UDPAddr).Port), request.Flags|netident.HasMasterPort
	if own.Is4() {
		request.MasterIP, request.Flags = own, request.Flags|netident.HasMasterIP
	}
	call.request = request
	data, err := request.MarshalBinary()
	if err == nil {
		_, _, err = socket.WriteMsgUDP(data, nil, everyone)
	}
	if err != nil {
		call.end()
		return nil, err
	}
	return call, nil
}

// open returns a socket and our address toward the devices. For one machine the socket
// is connected, which reports at once that nothing listens, and everyone is nil.
func (c NetIdent) open(ctx context.Context) (socket *net.UDPConn, own netip.Addr, everyone *net.UDPAddr, err error) {
	conn, err := new(net.Dialer).DialContext(ctx, "udp", c.Address) // sends nothing yet
	if err != nil {
		return nil, own, nil, err
	}
	own = conn.LocalAddr().(*net.UDPAddr).AddrPort().Addr().Unmap()
	target := conn.RemoteAddr().(*net.UDPAddr)
	if !target.IP.IsMulticast() && !netident.IsBroadcast(target.AddrPort().Addr()) {
		return conn.(*net.UDPConn), own, nil, nil
	}
	_ = conn.Close()
	if !c.Broadcast {
		return nil, own, nil, fmt.Errorf("%q: %w", c.Address, ErrBroadcast)
	}
	socket, err = net.ListenUDP("udp4", nil)
	return socket, own, target, err
}

// next returns the next reply to the request, and skips every other datagram.
func (c *identCall) next(ctx context.Context, deadline time.Time) (reply netident.Message, from netip.AddrPort, err error) {
	_ = c.socket.SetReadDeadline(deadline) // fails only if the read does
	for {
		n, from, err := c.socket.ReadFromUDPAddrPort(c.buffer)
		if err != nil {
			if ctx.Err() != nil {
				err = context.Cause(ctx)
			}
			return netident.Message{}, from, fmt.Errorf("waiting for an answer: %w", err)
		}
		if reply.DecodeFromBytes(c.buffer[:n], gopacket.NilDecodeFeedback) == nil &&
			reply.Opcode == c.request.Opcode+1 && reply.Transaction == c.request.Transaction {
			return reply, from, nil
		}
	}
}

func (c *identCall) end() {
	c.unwatch()
	_ = c.socket.Close()
}
