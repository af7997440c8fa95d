// Package statedir is the folder behind --state: named data for each device
// that outlives the process, even one that is killed in the middle of a write.
//
// What Save or Delete has confirmed is on the disk. What is found damaged is
// reported by name and left as it is. docs/state.md describes the format.
package statedir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"
)

// Why a folder cannot be used, for [errors.Is].
var (
	ErrLocked  = errors.New("in use by another netx-sim")
	ErrForeign = errors.New("not a netx-sim state folder")
	ErrNewer   = errors.New("written by a newer netx-sim")
	ErrDamaged = errors.New("damaged state")
)

// Dir is an open and locked state folder. It is safe for concurrent use.
type Dir struct {
	path  string // absolute
	root  *os.Root
	lock  *flock.Flock
	fsync func(*os.File) error // the seam at which tests count, fail and kill

	storesMu sync.Mutex
	stores   map[string]*Store // by folder name

	inUse  sync.RWMutex // shared by running operations, so that Close waits for them
	closed bool
}

// Open locks the state folder at path, and makes it first if it is missing or
// empty. A folder that it refuses is not changed.
func Open(path string) (*Dir, error) { return open(path, (*os.File).Sync) }

func open(path string, fsync func(*os.File) error) (*Dir, error) {
	if path == "" {
		return nil, errors.New("the state folder's path is empty")
	}
	d := &Dir{fsync: fsync, stores: map[string]*Store{}}
	if err := d.attach(path); err != nil {
		return nil, fmt.Errorf("state folder %q: %w", path, err)
	}
	if err := d.claim(); err != nil {
		return nil, errors.Join(fmt.Errorf("state folder %q: %w", path, err), d.Close())
	}
	return d, nil
}

func (d *Dir) attach(path string) (err error) {
	if d.path, err = filepath.Abs(path); err != nil {
		return err
	}
	if err := os.MkdirAll(d.path, folderMode); err != nil {
		return err
	}
	d.lock = flock.New(filepath.Join(d.path, lockFile), flock.SetPermissions(fileMode))
	d.root, err = os.OpenRoot(d.path)
	return err
}

func (d *Dir) claim() error {
	// Look before locking: not even a lock file may be left in a stranger's folder.
	if _, err := d.survey(); err != nil {
		return err
	}
	locked, err := d.lock.TryLock()
	if err != nil {
		return fmt.Errorf("lock it: %w", err)
	}
	if !locked {
		return fmt.Errorf("%w; stop that one, or give this one another folder", ErrLocked)
	}
	// Look again: another daemon may have come and gone in between.
	found, err := d.survey()
	if err != nil {
		return err
	}
	if !found.formatted {
		return d.format()
	}
	for _, folder := range append(found.folders, ".") {
		if err := d.remove(filepath.Join(folder, tempFile)); err != nil {
			return err
		}
	}
	// The last daemon may have died between writing the version file and syncing.
	return d.syncFolder(".")
}

// Store returns one part, "flash" or "eeprom", of a device's state. Nothing is
// made on the disk before the first Save.
func (d *Dir) Store(device, part string) (*Store, error) {
	if part != flashPart && part != eepromPart {
		return nil, fmt.Errorf("a device's state has the parts %q and %q, not %q", flashPart, eepromPart, part)
	}
	if len(device) > maxName {
		return nil, fmt.Errorf("device name %.40q... is longer than %d bytes", device, maxName)
	}
	folder := folderName(device, part)
	d.storesMu.Lock()
	defer d.storesMu.Unlock()
	if d.stores[folder] == nil {
		d.stores[folder] = &Store{dir: d, folder: folder, device: device, part: part}
	}
	return d.stores[folder], nil
}

// Close waits for running operations and releases the lock. Later ones fail
// with [fs.ErrClosed]. Closing again does nothing.
func (d *Dir) Close() error {
	d.inUse.Lock()
	defer d.inUse.Unlock()
	if d.closed {
		return nil
	}
	d.closed = true
	// The lock file stays: removing it would let two daemons lock two files.
	return errors.Join(d.root.Close(), d.lock.Unlock())
}

// whileOpen keeps the lock from being released until operation returns.
func (d *Dir) whileOpen(operation func() error) error {
	d.inUse.RLock()
	defer d.inUse.RUnlock()
	if d.closed {
		return fmt.Errorf("state folder %q: %w", d.path, fs.ErrClosed)
	}
	return operation()
}

// damaged reports the file at name, which is relative to the folder.
func (d *Dir) damaged(name, finding, remedy string) error {
	return fmt.Errorf("%w: %q %s; %s", ErrDamaged, filepath.Join(d.path, name), finding, remedy)
}
