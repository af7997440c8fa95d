package tcpserver

import (
	"io"
	"net"
	"os"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// busyReads is after how many reads without a wait one goes the ordinary way. The runtime's
// monitor must be awake then, or it could not take the processor from a client that floods us.
const busyReads = 16

// socket reads and writes by raw system calls, which cannot block on a socket of the
// runtime. An ordinary one wakes the runtime's monitor thread for each request, and that
// takes more time than the request itself.
type socket struct {
	*net.TCPConn
	raw syscall.RawConn

	in       transfer
	streak   int
	quickAck bool
	lingerer *lingerer

	writing sync.Mutex
	out     transfer
}

// transfer is one system call. Its method value is made once, so that a call allocates nothing.
type transfer struct {
	call   uintptr
	data   []byte
	n      int
	errno  syscall.Errno
	waited bool
	try    func(fd uintptr) bool
}

func (t *transfer) attempt(fd uintptr) (done bool) {
	for t.errno = unix.EINTR; t.errno == unix.EINTR; {
		var n uintptr
		n, _, t.errno = unix.RawSyscall(t.call, fd, uintptr(unsafe.Pointer(unsafe.SliceData(t.data))), uintptr(len(t.data)))
		t.n = int(n)
	}
	return t.errno != unix.EAGAIN
}

func newSocket(conn *net.TCPConn) *socket {
	s := &socket{TCPConn: conn, lingerer: newLingerer(), in: transfer{call: unix.SYS_READ}, out: transfer{call: unix.SYS_WRITE}}
	s.raw, _ = conn.SyscallConn() // fails only without a connection
	s.in.try, s.out.try = s.attemptRead, s.out.attempt
	return s
}

func (s *socket) attemptRead(fd uintptr) (done bool) {
	for !s.in.attempt(fd) {
		if s.in.waited || !s.lingerer.stays() {
			s.in.waited = true
			return false
		}
	}
	return true
}

func (s *socket) ackAtOnce() { s.quickAck = true }

func setQuickAck(fd uintptr) { _ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_QUICKACK, 1) }

func (s *socket) Read(p []byte) (int, error) {
	if s.quickAck {
		_ = s.raw.Control(setQuickAck) // the kernel forgets it again and again
	}
	if s.streak++; s.streak%busyReads == 0 {
		return s.TCPConn.Read(p)
	}
	s.in.data, s.in.waited = p, false
	s.lingerer.begin()
	err := s.raw.Read(s.in.try)
	s.lingerer.end()
	if s.in.waited {
		s.streak = 0
	}
	switch {
	case err != nil:
		return 0, err
	case s.in.errno != 0:
		return 0, os.NewSyscallError("read", s.in.errno)
	case s.in.n == 0:
		return 0, io.EOF
	}
	return s.in.n, nil
}

func (s *socket) Write(p []byte) (int, error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	for s.out.data = p; len(s.out.data) > 0; s.out.data = s.out.data[s.out.n:] {
		if err := s.raw.Write(s.out.try); err != nil {
			return len(p) - len(s.out.data), err
		}
		if s.out.errno != 0 {
			return len(p) - len(s.out.data), os.NewSyscallError("write", s.out.errno)
		}
	}
	return len(p), nil
}
