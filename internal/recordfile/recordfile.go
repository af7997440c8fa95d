// Package recordfile is a file that a daemon appends to for as long as it runs: the
// journal, or a capture. It keeps the file of the run before, and bounds its own.
package recordfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"

	"github.com/gofrs/flock"

	"github.com/netx-sim/netx-sim/sim/journal"
)

// MaxSize is the size at which a file is moved to its name plus ".1", in place of
// the one before it, and a new one is begun.
const MaxSize = 1 << 30

// Format turns entries into the bytes of one kind of file.
type Format interface {
	// Kind returns what the file is called, and how every such file begins.
	Kind() (noun, magic string)
	// Begin is called before the first entries of each file.
	Begin()
	// Encode returns whole records, which are valid until the next call.
	Encode(entries []journal.Entry) ([]byte, error)
}

// File is an open file.
type File struct {
	path    string
	format  Format
	maxSize int64

	file *os.File
	lock *flock.Flock // nil unless it is a regular file
	size int64
}

// Create begins a new file. That of an earlier run is kept as path + ".1"; any other
// file, and that of a running daemon, is left alone.
func Create(path string, format Format, maxSize int64) (*File, error) {
	f := &File{path: path, format: format, maxSize: maxSize}
	if err := f.begin(); err != nil {
		noun, _ := format.Kind()
		return nil, fmt.Errorf("%s: %w", noun, err)
	}
	return f, nil
}

func (f *File) begin() (err error) {
	f.format.Begin()
	info, err := os.Lstat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case !info.Mode().IsRegular(): // a pipe, a terminal or a link such as /dev/stderr
		f.file, err = os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
		return err
	case info.Size() > 0:
		if err := f.keepOld(); err != nil {
			return err
		}
	}
	if f.file, err = os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644); err != nil {
		return err
	}
	// Windows needs no lock: it refuses to rename an open file, and its locks would bar our own writes.
	f.lock, f.size = flock.New(f.path), 0
	if runtime.GOOS != "windows" {
		_, _ = f.lock.TryLock() // a file system without locks only loses the guard in keepOld
	}
	return nil
}

func (f *File) keepOld() error {
	for _, name := range []string{f.path, f.path + ".1"} {
		if err := f.checkKind(name); err != nil {
			return err
		}
	}
	lock := flock.New(f.path)
	if free, err := lock.TryLock(); !free && err == nil {
		return fmt.Errorf("%s is being written by another netx-sim", f.path)
	}
	if err := lock.Unlock(); err != nil {
		return err
	}
	return os.Rename(f.path, f.path+".1")
}

func (f *File) checkKind(path string) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	noun, magic := f.format.Kind()
	start, err := io.ReadAll(io.LimitReader(file, int64(len(magic))))
	if err == nil && !strings.HasPrefix(magic, string(start)) {
		err = fmt.Errorf("%s exists and is no %s of netx-sim; choose another name", path, noun)
	}
	return errors.Join(err, file.Close())
}

// Write appends whole records in one call, so a reader never sees half of one. If the
// disk is full, the file ends with the last batch that fitted.
func (f *File) Write(entries []journal.Entry) error {
	if f.lock != nil && f.size >= f.maxSize {
		if err := errors.Join(f.Close(), f.begin()); err != nil {
			return err
		}
	}
	records, err := f.format.Encode(entries)
	if err != nil || len(records) == 0 {
		return err
	}
	if _, err := f.file.Write(records); err != nil {
		if f.lock != nil {
			_ = os.Truncate(f.path, f.size)
		}
		return err
	}
	f.size += int64(len(records))
	return nil
}

// Close ends the file.
func (f *File) Close() error {
	if f.lock == nil {
		return f.file.Close()
	}
	return errors.Join(f.lock.Unlock(), f.file.Close())
}
