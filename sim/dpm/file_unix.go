//go:build unix

package dpm

import (
	"errors"
	"fmt"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Create makes a shared file of size bytes that only this user can open, and
// holds a lock on it until Close. It replaces the file of a daemon that died,
// and fails with [ErrInUse] for that of a live one.
func Create(path string, size int) (*File, error) {
	file, err := claim(path)
	if err != nil {
		return nil, err
	}
	// Writing reserves the pages now; a full /dev/shm would otherwise kill us at first touch.
	_, err = file.Write(make([]byte, size))
	var image *Image
	if err == nil {
		image, err = mapFile(file, size)
	}
	if err != nil {
		return nil, errors.Join(err, os.Remove(path), file.Close())
	}
	return newFile(image, file, true), nil
}

// claim returns an empty, locked file at path.
func claim(path string) (*os.File, error) {
	const attempts = 5 // a second one follows the removal of a stale file; more, a rival
	for range attempts {
		file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|unix.O_NOFOLLOW, 0o600)
		if err != nil {
			return nil, err
		}
		fresh, err := lockFresh(file)
		if fresh && err == nil {
			return file, nil
		}
		if err = errors.Join(err, file.Close()); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return nil, fmt.Errorf("%s: %w", path, ErrInUse)
}

// lockFresh locks the file and reports whether it is ours to fill. A stale image
// is removed, not reused, because a host may still have it mapped.
func lockFresh(file *os.File) (bool, error) {
	if err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		return false, ErrInUse
	} else if err != nil {
		return false, err
	}
	if !stillNamed(file) {
		return false, nil
	}
	info, err := file.Stat()
	switch {
	case err != nil:
		return false, err
	case info.Mode().IsRegular() && info.Size() == 0:
		return true, file.Chmod(0o600)
	case !isImage(info):
		return false, errors.New("something else than a dual-port memory has this name; move it away")
	}
	return false, os.Remove(file.Name())
}

// Open maps the file of a running daemon, as a host does.
func Open(path string) (*File, error) {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	image, err := mapServed(file)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), file.Close())
	}
	return newFile(image, file, false), nil
}

func mapServed(file *os.File) (*Image, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if !isImage(info) {
		return nil, fmt.Errorf("it has %d bytes, but a dual-port memory has %d or %d", info.Size(), SmallSize, Size)
	}
	if unix.Flock(int(file.Fd()), unix.LOCK_SH|unix.LOCK_NB) == nil {
		return nil, ErrAbandoned
	}
	return mapFile(file, int(info.Size()))
}

func isImage(info os.FileInfo) bool {
	return info.Mode().IsRegular() && (info.Size() == Size || info.Size() == SmallSize)
}

func mapFile(file *os.File, size int) (*Image, error) {
	mem, err := unix.Mmap(int(file.Fd()), 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return nil, os.NewSyscallError("mmap", err)
	}
	return imageOver(mem), nil
}

// remap puts a file, or with nil plain memory, at the address of a mapping.
func remap(mem []byte, file *os.File) error {
	fd, flags := -1, unix.MAP_PRIVATE|unix.MAP_ANON
	if file != nil {
		fd, flags = int(file.Fd()), unix.MAP_SHARED
	}
	_, err := unix.MmapPtr(fd, 0, unsafe.Pointer(&mem[0]), uintptr(len(mem)), unix.PROT_READ|unix.PROT_WRITE, flags|unix.MAP_FIXED)
	return os.NewSyscallError("mmap", err)
}

func unmap(mem []byte) error { return os.NewSyscallError("munmap", unix.Munmap(mem)) }
