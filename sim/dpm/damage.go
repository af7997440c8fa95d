package dpm

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

// What can be done to a shared file from outside.
const (
	cutShort = 1 << iota
	unnamed
	unbacked
)

// mend gives the file its size back. If that has not helped, as on a full disk, the
// image becomes memory of this process alone, until [File.Restore].
func (f *File) mend(attempt int) {
	const attempts = 100 // somebody may be cutting it again and again
	f.mu.Lock()
	defer f.mu.Unlock()
	f.damage |= cutShort
	if attempt < attempts && f.file.Truncate(int64(f.Size())) == nil {
		return
	}
	f.damage |= unbacked
	if err := remap(f.bytes, nil); err != nil {
		panic(err)
	}
}

// Inspect says what has been done to the file since the last call, or returns nil.
func (f *File) Inspect() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if info, err := f.file.Stat(); err == nil && info.Size() != int64(f.Size()) {
		f.damage |= cutShort
		_ = f.file.Truncate(int64(f.Size())) // or the next access finds it
	}
	if !stillNamed(f.file) {
		f.damage |= unnamed
	}
	var news []string
	for i, text := range []string{"had its size changed, so its content may be lost", "was deleted or replaced", "has no room on its disk"} {
		if (f.damage&^f.told)>>i&1 != 0 {
			news = append(news, text)
		}
	}
	if f.damage &^= cutShort; len(news) == 0 {
		return nil
	}
	f.told = f.damage
	return fmt.Errorf("%s %s", f.path, strings.Join(news, " and "))
}

// Restore puts a new file, all zeros, in the place of one that was deleted or has lost its
// disk, and maps it where the old one was. Otherwise it does nothing.
func (f *File) Restore() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if stillNamed(f.file) {
		if f.damage&unbacked == 0 {
			return nil
		}
		return f.adopt(f.file)
	}
	file, err := claim(f.path)
	if err != nil {
		return err
	}
	if err := f.adopt(file); err != nil {
		return errors.Join(err, file.Close())
	}
	f.file, file = file, f.file
	return file.Close()
}

func (f *File) adopt(file *os.File) error {
	if _, err := file.WriteAt(make([]byte, f.Size()), 0); err != nil {
		return err
	}
	f.damage, f.told = 0, 0
	return remap(f.bytes, file)
}
