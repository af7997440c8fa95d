package tcpserver

import (
	"io"
	"net/netip"
	"os"

	"golang.org/x/sys/unix"
)

// reserve keeps the system from handing the port to somebody else while the device
// is down. The socket is bound but does not listen, so clients are refused, and
// our own listener can bind beside it. It returns nil if that cannot be done.
func reserve(addr netip.AddrPort) io.Closer {
	if !addr.Addr().Is4() {
		return nil
	}
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil
	}
	socket := os.NewFile(uintptr(fd), "reserved port")
	if unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1) != nil ||
		unix.Bind(fd, &unix.SockaddrInet4{Addr: addr.Addr().As4(), Port: int(addr.Port())}) != nil {
		_ = socket.Close()
		return nil
	}
	return socket
}
