// Package journalfile writes a journal as JSON Lines.
package journalfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"

	"github.com/gofrs/flock"

	"github.com/netx-sim/netx-sim/sim/journal"
)

// MaxSize is the size at which a journal file is moved to its name plus ".1", in
// place of the one before it, and a new one is begun.
const MaxSize = 1 << 30

// lineStart is how every line begins.
const lineStart = `{"seq":`

// File is an open journal file.
type File struct {
	path    string
	maxSize int64
	file    *os.File
	lock    *flock.Flock
	size    int64
	buffer  bytes.Buffer
}

// Create begins a new file. The journal of an earlier run is kept as path + ".1";
// any other file, and the journal of a running daemon, is left alone.
func Create(path string, maxSize int64) (*File, error) {
	f := &File{path: path, maxSize: maxSize}
	if err := f.begin(); err != nil {
		return nil, fmt.Errorf("journal: %w", err)
	}
	return f, nil
}

func (f *File) begin() (err error) {
	info, err := os.Lstat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case !info.Mode().IsRegular(): // a pipe, a terminal or a link such as /dev/stderr
		f.file, err = os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
		return err
	case info.Size() > 0:
		if err := keepOld(f.path); err != nil {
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

func keepOld(path string) error {
	for _, name := range []string{path, path + ".1"} {
		if err := checkIsJournal(name); err != nil {
			return err
		}
	}
	lock := flock.New(path)
	if free, err := lock.TryLock(); !free && err == nil {
		return fmt.Errorf("%s is being written by another netx-sim", path)
	}
	if err := lock.Unlock(); err != nil {
		return err
	}
	return os.Rename(path, path+".1")
}

func checkIsJournal(path string) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	start, err := io.ReadAll(io.LimitReader(file, int64(len(lineStart))))
	if err == nil && !bytes.HasPrefix([]byte(lineStart), start) {
		err = fmt.Errorf("%s exists and is no journal; choose another name", path)
	}
	return errors.Join(err, file.Close())
}

// Write appends whole lines in one call, so a reader never sees half of one.
func (f *File) Write(entries []journal.Entry) error {
	if f.lock != nil && f.size >= f.maxSize {
		if err := errors.Join(f.Close(), f.begin()); err != nil {
			return err
		}
	}
	f.buffer.Reset()
	encoder := json.NewEncoder(&f.buffer)
	for i := range entries {
		if err := encoder.Encode(&entries[i]); err != nil {
			return err
		}
	}
	n, err := f.file.Write(f.buffer.Bytes())
	f.size += int64(n)
	return err
}

// Close ends the file.
func (f *File) Close() error {
	if f.lock == nil {
		return f.file.Close()
	}
	return errors.Join(f.lock.Unlock(), f.file.Close())
}
