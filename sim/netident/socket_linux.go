package netident

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"syscall"

	"golang.org/x/sys/unix"
)

// listen opens a socket that tells where each datagram arrived, and that the kernel
// does not let broadcast. A shared one leaves its address open to other responders.
func listen(network string, addr netip.AddrPort, shared bool) (*net.UDPConn, error) {
	config := net.ListenConfig{Control: func(_, _ string, raw syscall.RawConn) (err error) {
		controlErr := raw.Control(func(fd uintptr) {
			set := func(level, option, value int) {
				err = cmp.Or(err, unix.SetsockoptInt(int(fd), level, option, value))
			}
			set(unix.IPPROTO_IP, unix.IP_PKTINFO, 1)
			set(unix.SOL_SOCKET, unix.SO_BROADCAST, 0)
			if shared {
				set(unix.SOL_SOCKET, unix.SO_REUSEADDR, 1)
			}
		})
		return errors.Join(controlErr, err)
	}}
	conn, err := config.ListenPacket(context.Background(), network, addr.String())
	if err != nil {
		return nil, err
	}
	return conn.(*net.UDPConn), nil
}

// broadcastEars makes up for a socket on one address getting no broadcasts. A socket
// on a broadcast address gets them and no unicast, so unlike one on 0.0.0.0 it leaves
// the machine's other addresses alone. After an error, the caller closes what is returned.
func broadcastEars(addr netip.AddrPort) (ears []ear, err error) {
	host := addr.Addr()
	if !host.Is4() || host.IsLoopback() || host.IsUnspecified() {
		return nil, nil
	}
	index, directed, err := interfaceOf(host)
	if err != nil || index == 0 {
		return nil, err
	}
	for _, broadcast := range []netip.Addr{limitedBroadcast, directed} {
		if !broadcast.IsValid() {
			continue
		}
		socket, err := listen("udp4", netip.AddrPortFrom(broadcast, addr.Port()), true)
		if errors.Is(err, unix.EADDRNOTAVAIL) && broadcast == directed {
			continue // the interface is down; the other ear works once it is up
		}
		if err != nil {
			return ears, err
		}
		ears = append(ears, ear{socket, index})
	}
	return ears, nil
}

// interfaceOf returns the index of the interface that has host, or 0, and the
// broadcast address of host's network.
func interfaceOf(host netip.Addr) (index int, broadcast netip.Addr, err error) {
	interfaces, err := net.Interfaces()
	if err != nil {
		return 0, netip.Addr{}, fmt.Errorf("finding the interface of %s: %w", host, err)
	}
	for _, candidate := range interfaces {
		addrs, _ := candidate.Addrs() // it may have gone in the meantime
		for _, addr := range addrs {
			if own, broadcast := networkOf(addr); own == host {
				return candidate.Index, broadcast, nil
			}
		}
	}
	return 0, netip.Addr{}, nil
}

// routeBack reports whether a datagram is for this ear, and returns the control
// message for its replies. They come from the address that was asked. After a
// broadcast they also leave by its interface, which reaches a client that is on the
// same wire but in another network.
func (e ear) routeBack(control []byte, host netip.Addr) (route []byte, ours bool) {
	arrival, known := arrivalOf(control)
	if !known || e.only != 0 && e.only != int(arrival.Ifindex) {
		return nil, e.only == 0
	}
	back := unix.Inet4Pktinfo{Spec_dst: arrival.Spec_dst}
	if host.Is4() && !host.IsUnspecified() {
		back.Spec_dst = host.As4()
	}
	if wasBroadcast := arrival.Addr != arrival.Spec_dst; wasBroadcast {
		back.Ifindex = arrival.Ifindex
	}
	return unix.PktInfo4(&back), true
}

func arrivalOf(control []byte) (arrival unix.Inet4Pktinfo, known bool) {
	messages, _ := unix.ParseSocketControlMessage(control) // IPv6 brings none
	for _, m := range messages {
		if m.Header.Level == unix.IPPROTO_IP && m.Header.Type == unix.IP_PKTINFO {
			_, err := binary.Decode(m.Data, binary.NativeEndian, &arrival)
			return arrival, err == nil
		}
	}
	return arrival, false
}
