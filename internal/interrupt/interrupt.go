// Package interrupt is a card's interrupt line as a Unix stream socket. It behaves
// like the UIO file that Hilscher's driver expects: four bytes to read for each
// interrupt, and whatever the driver writes is taken and ignored.
package interrupt

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"sync"
	"time"
)

const (
	maxHosts    = 8
	safePath    = 100 // bytes that every system takes for a socket
	acceptRetry = 20 * time.Millisecond
)

// Line is the socket of one device.
type Line struct {
	listener   net.Listener
	goroutines sync.WaitGroup

	mu     sync.Mutex
	hosts  map[net.Conn]chan struct{}
	closed bool
}

// Listen makes the socket. The caller must own the name: a socket that is there
// already is taken for that of a dead daemon.
func Listen(path string) (*Line, error) {
	if info, err := os.Lstat(path); err == nil && info.Mode().Type() == fs.ModeSocket {
		if err := os.Remove(path); err != nil {
			return nil, err
		}
	}
	listener, err := net.Listen("unix", path)
	if err != nil && len(path) <= safePath {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%w (the path of a socket has at most about 100 bytes)", err)
	}
	if err := os.Chmod(path, 0o600); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	l := &Line{listener: listener, hosts: map[net.Conn]chan struct{}{}}
	l.goroutines.Go(l.accept)
	return l, nil
}

// Raise interrupts every connected host. It never blocks; interrupts that follow
// each other closely merge into one, as they do on a wire.
func (l *Line) Raise() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, pending := range l.hosts {
		select {
		case pending <- struct{}{}:
		default:
		}
	}
}

// Close disconnects the hosts and removes the socket.
func (l *Line) Close() error {
	err := l.listener.Close()
	l.mu.Lock()
	l.closed = true
	for conn := range l.hosts {
		_ = conn.Close()
	}
	l.mu.Unlock()
	l.goroutines.Wait()
	return err
}

func (l *Line) accept() {
	for {
		conn, err := l.listener.Accept()
		switch {
		case err == nil:
			l.admit(conn)
		case errors.Is(err, net.ErrClosed):
			return
		default:
			time.Sleep(acceptRetry)
		}
	}
}

func (l *Line) admit(conn net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed || len(l.hosts) == maxHosts {
		_ = conn.Close()
		return
	}
	// One interrupt at once covers what changed between the host's connect and now.
	pending := make(chan struct{}, 1)
	pending <- struct{}{}
	l.hosts[conn] = pending
	l.goroutines.Go(func() { signal(conn, pending) })
	l.goroutines.Go(func() {
		_, _ = io.Copy(io.Discard, conn)
		l.mu.Lock()
		defer l.mu.Unlock()
		delete(l.hosts, conn)
		close(pending)
		_ = conn.Close()
	})
}

func signal(conn net.Conn, pending <-chan struct{}) {
	count, message := uint32(0), make([]byte, 4)
	for range pending {
		count++
		binary.LittleEndian.PutUint32(message, count)
		if _, err := conn.Write(message); err != nil {
			return
		}
	}
}
