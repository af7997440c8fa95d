package pty

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// Open makes a terminal in raw mode.
func Open() (*Terminal, error) {
	near, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		return nil, err
	}
	far, err := openFar(near)
	if err != nil {
		return nil, errors.Join(err, near.Close())
	}
	t := &Terminal{near: near, far: far}
	makeRaw := func(fd int) error {
		_, err := term.MakeRaw(fd)
		return err
	}
	if err := cmp.Or(control(far, makeRaw), near.SetReadDeadline(time.Time{})); err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

func openFar(near *os.File) (*os.File, error) {
	var number uint32
	err := control(near, func(fd int) (err error) {
		number, err = unix.IoctlGetUint32(fd, unix.TIOCGPTN)
		return cmp.Or(err, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	})
	if err != nil {
		return nil, fmt.Errorf("unlock the pseudo-terminal: %w", err)
	}
	return os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
}

// control uses the descriptor without File.Fd, which would make it block.
func control(file *os.File, use func(fd int) error) error {
	raw, err := file.SyscallConn()
	if err != nil {
		return err
	}
	var inner error
	err = raw.Control(func(fd uintptr) { inner = use(int(fd)) })
	return cmp.Or(err, inner)
}

func (t *Terminal) write(p []byte) error {
	if whole, err := t.offer(p); whole || err != nil {
		return err
	}
	if err := control(t.far, func(fd int) error { return unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCIFLUSH) }); err != nil {
		return err
	}
	_, err := t.offer(p)
	return err
}

// offer writes as much as there is room for.
func (t *Terminal) offer(p []byte) (whole bool, err error) {
	err = control(t.near, func(fd int) error {
		for len(p) > 0 {
			switch n, err := unix.Write(fd, p); {
			case errors.Is(err, unix.EINTR):
			case errors.Is(err, unix.EAGAIN):
				return nil
			case err != nil:
				return err
			default:
				p = p[n:]
			}
		}
		return nil
	})
	return len(p) == 0, err
}
