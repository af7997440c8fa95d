package statedir

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"
)

// maxReported keeps the error for a folder full of damage readable.
const maxReported = 10

// Store is the named data of one part of one device. Names are any bytes, up
// to 1024 of them; data is up to 257 MiB. It is safe for concurrent use, and
// never waits for another Store.
type Store struct {
	dir          *Dir
	folder       string
	device, part string

	mu       sync.Mutex
	anchored bool // the folder's own name is known to be on the disk
}

// Load returns everything that is stored. If any file is damaged it returns
// nothing but an [ErrDamaged] that names the files and what to do.
func (s *Store) Load() (loaded map[string][]byte, err error) {
	err = s.alone(func() error {
		loaded, err = s.loadAll()
		return err
	})
	return loaded, err
}

// Save replaces the data under name and returns once it is on the disk. After
// an error or a crash, the old data or the new is there, whole.
func (s *Store) Save(name string, data []byte) error {
	if len(name) > maxName {
		return fmt.Errorf("cannot save %.40q...: the name is longer than %d bytes", name, maxName)
	}
	if len(data) > maxData {
		return fmt.Errorf("cannot save %q: it has %d bytes, and the limit is %d", name, len(data), maxData)
	}
	return s.change("save", name, func(file string) error {
		if err := s.makeFolder(); err != nil {
			return err
		}
		return s.dir.replace(file, record{s.device, s.part, name, data}.encode())
	})
}

// Delete removes the data under name, if there is any, and returns once that
// is on the disk.
func (s *Store) Delete(name string) error {
	return s.change("delete", name, func(file string) error {
		if err := s.dir.remove(file); err != nil {
			return err
		}
		if err := s.dir.syncFolder(s.folder); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	})
}

func (s *Store) alone(operation func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.dir.whileOpen(operation)
}

func (s *Store) change(verb, name string, apply func(file string) error) error {
	file := filepath.Join(s.folder, recordName(name))
	if err := s.alone(func() error { return apply(file) }); err != nil {
		return fmt.Errorf("%s %q: %w", verb, filepath.Join(s.dir.path, file), err)
	}
	return nil
}

func (s *Store) makeFolder() error {
	err := s.dir.root.Mkdir(s.folder, folderMode)
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	if err == nil || !s.anchored {
		err = s.dir.syncFolder(".")
		s.anchored = err == nil
		return err
	}
	return nil
}

func (s *Store) loadAll() (map[string][]byte, error) {
	entries, err := s.dir.list(s.folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("state folder %q: %w", s.dir.path, err)
	}
	loaded := make(map[string][]byte, len(entries))
	var faults []error
	for _, entry := range entries {
		if entry.Name() == tempFile {
			continue
		}
		if r, err := s.loadRecord(entry.Name()); err != nil {
			faults = append(faults, err)
		} else {
			loaded[r.name] = r.data
		}
	}
	if more := len(faults) - maxReported; more > 0 {
		faults = append(faults[:maxReported], fmt.Errorf("and %d more in the same folder", more))
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	return loaded, nil
}

func (s *Store) loadRecord(base string) (record, error) {
	const restore = "restore it from a backup, or delete it to go on without its content"
	file := filepath.Join(s.folder, base)
	if !strings.HasPrefix(base, recordPrefix) || !strings.HasSuffix(base, recordSuffix) {
		return record{}, s.dir.damaged(file, "was not made by netx-sim", moveAway)
	}
	raw, err := s.dir.read(file, maxRecordSize)
	if errors.Is(err, errNotPlain) || errors.Is(err, errTooLong) {
		return record{}, s.dir.damaged(file, err.Error(), restore)
	}
	if err != nil {
		return record{}, fmt.Errorf("state folder %q: %w", s.dir.path, err)
	}
	r, err := decodeRecord(raw)
	if err != nil {
		return record{}, s.dir.damaged(file, err.Error(), restore)
	}
	if home := filepath.Join(folderName(r.device, r.part), recordName(r.name)); home != file {
		return record{}, s.dir.damaged(file, fmt.Sprintf("was saved as %q", home), "move it back, or out of the state folder")
	}
	return r, nil
}
