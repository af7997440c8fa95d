package statedir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
)

// The user's umask narrows these.
const (
	fileMode   = 0o666
	folderMode = 0o777
)

// These finish a sentence that begins with the file's name.
var (
	errNotPlain = errors.New("is not a plain file")
	errTooLong  = errors.New("is longer than any file that netx-sim writes there")
)

// replace makes data the content of name. A crash leaves the old file or the
// new one, and perhaps a temporary file.
func (d *Dir) replace(name string, data []byte) error {
	folder := filepath.Dir(name)
	temp := filepath.Join(folder, tempFile)
	err := d.writeSynced(temp, data)
	if err == nil {
		err = d.root.Rename(temp, name)
	}
	if err != nil {
		return errors.Join(err, d.remove(temp))
	}
	return d.syncFolder(folder)
}

func (d *Dir) writeSynced(name string, data []byte) error {
	file, err := d.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, fileMode)
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil {
		err = d.fsync(file)
	}
	return errors.Join(err, file.Close())
}

// syncFolder makes the names in a folder survive a power cut.
func (d *Dir) syncFolder(name string) error {
	folder, err := d.root.Open(name)
	if err != nil {
		return err
	}
	return d.syncAndCloseFolder(folder)
}

func (d *Dir) syncAndCloseFolder(folder *os.File) error {
	err := d.fsync(folder)
	// Windows cannot sync a folder, nor can some network and VM file systems.
	if runtime.GOOS == "windows" || errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		err = nil
	}
	return errors.Join(err, folder.Close())
}

// remove is content with a file that is gone already.
func (d *Dir) remove(name string) error {
	if err := d.root.Remove(name); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// list returns a folder's entries by name, without the litter.
func (d *Dir) list(folder string) ([]fs.DirEntry, error) {
	entries, err := fs.ReadDir(d.root.FS(), folder)
	return slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return isLitter(e.Name()) }), err
}

// read looks first, as a pipe would block and a huge file would fill the memory.
func (d *Dir) read(name string, limit int64) ([]byte, error) {
	info, err := d.root.Lstat(name)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errNotPlain
	case info.Size() > limit:
		return nil, errTooLong
	}
	return d.root.ReadFile(name)
}
