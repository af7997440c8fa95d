package fs

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// MaxFiles is how many files all folders together can hold.
const MaxFiles = 1024

// The reasons for a refusal, for [errors.Is]. Any other error of a method
// comes from the [Store].
var (
	ErrFolder   = errors.New("no such folder")
	ErrName     = errors.New("bad file name")
	ErrNotFound = errors.New("no such file")
	ErrFull     = errors.New("flash is full")
)

// Entry is one line of a folder's listing.
type Entry struct {
	Name string // as it was spelled in the last Write
	Size int
}

// file is replaced, never changed, so its data can be read without a lock.
type file struct {
	name string
	data []byte
}

// FS is one device's flash. It is safe for concurrent use, and only Write and
// Delete ever wait for the store.
type FS struct {
	capacity int
	store    Store

	changing sync.Mutex // held from a change's checks until it shows in files

	mu    sync.RWMutex // never held across a call to the store
	files map[key]file
	used  int
}

// New returns a file system of capacity bytes with the files that store holds.
// With a nil store it starts empty and lives in RAM only.
//
// Stored files are all kept even if they exceed the capacity. Until enough are
// deleted, nothing can then be added or made longer.
func New(capacity int, store Store) (*FS, error) {
	if capacity < 0 {
		return nil, fmt.Errorf("flash capacity %d is negative", capacity)
	}
	if store == nil {
		store = ramOnly{}
	}
	stored, err := store.Load()
	if err != nil {
		return nil, fmt.Errorf("load flash: %w", err)
	}
	f := &FS{capacity: capacity, store: store, files: make(map[key]file, len(stored))}
	for name, data := range stored {
		k, loaded, err := unpack(name, data)
		if err != nil {
			return nil, fmt.Errorf("load flash: %w", err)
		}
		f.put(k, loaded)
	}
	return f, nil
}

// List returns a folder's files, sorted by name without regard to letter case.
func (f *FS) List(folder Folder) ([]Entry, error) {
	if err := folder.check(); err != nil {
		return nil, err
	}
	var entries []Entry
	f.mu.RLock()
	for k, found := range f.files {
		if k.folder == folder {
			entries = append(entries, Entry{found.name, len(found.data)})
		}
	}
	f.mu.RUnlock()
	slices.SortFunc(entries, func(a, b Entry) int {
		return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	})
	return entries, nil
}

// Read returns a copy of a file's content.
func (f *FS) Read(folder Folder, name string) ([]byte, error) {
	_, found, err := f.find(folder, name)
	return bytes.Clone(found.data), err
}

// Fits makes all of Write's checks for a file of size bytes, and reserves
// nothing. A file that would be replaced does not count as used space.
func (f *FS) Fits(folder Folder, name string, size int) error {
	_, err := f.admit(folder, name, size)
	return err
}

// Write creates or replaces a file with a copy of data. Readers see the old
// file until the store has confirmed the new one, and after any error.
func (f *FS) Write(folder Folder, name string, data []byte) error {
	f.changing.Lock()
	defer f.changing.Unlock()
	k, err := f.admit(folder, name, len(data))
	if err != nil {
		return err
	}
	stored, written := pack(name, data)
	if err := f.store.Save(k.storedName(), stored); err != nil {
		return fmt.Errorf("write %q in %v: %w", name, folder, err)
	}
	f.put(k, written)
	return nil
}

// Delete removes a file. It stays if the store does not confirm.
func (f *FS) Delete(folder Folder, name string) error {
	f.changing.Lock()
	defer f.changing.Unlock()
	k, found, err := f.find(folder, name)
	if err != nil {
		return err
	}
	if err := f.store.Delete(k.storedName()); err != nil {
		return fmt.Errorf("delete %q in %v: %w", name, folder, err)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.used -= len(found.data)
	delete(f.files, k)
	return nil
}

// Free returns the number of unused bytes, which is never negative.
func (f *FS) Free() int {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return f.free()
}

func (f *FS) free() int { return max(0, f.capacity-f.used) }

func (f *FS) find(folder Folder, name string) (key, file, error) {
	k, err := keyOf(folder, name)
	if err != nil {
		return key{}, file{}, err
	}
	f.mu.RLock()
	defer f.mu.RUnlock()
	found, ok := f.files[k]
	if !ok {
		return key{}, file{}, fmt.Errorf("%w: %q in %v", ErrNotFound, name, folder)
	}
	return k, found, nil
}

func (f *FS) admit(folder Folder, name string, size int) (key, error) {
	k, err := keyOf(folder, name)
	if err != nil {
		return key{}, err
	}
	f.mu.RLock()
	defer f.mu.RUnlock()
	old, replaces := f.files[k]
	if !replaces && len(f.files) >= MaxFiles {
		return key{}, fmt.Errorf("%w: no room for %q, the limit is %d files", ErrFull, name, MaxFiles)
	}
	// A negative size is a 32-bit length that overflowed an int.
	if room := f.free() + len(old.data); size < 0 || size > room {
		return key{}, fmt.Errorf("%w: %q needs %d bytes, there is room for %d", ErrFull, name, size, room)
	}
	return k, nil
}

func (f *FS) put(k key, written file) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.used += len(written.data) - len(f.files[k].data)
	f.files[k] = written
}
