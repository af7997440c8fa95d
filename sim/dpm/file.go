package dpm

import (
	"errors"
	"os"
	"sync"
)

// ErrInUse means that a running daemon serves the file.
var ErrInUse = errors.New("another netx-sim is serving it")

// ErrAbandoned means that the daemon which made the file is gone.
var ErrAbandoned = errors.New("the netx-sim that served it is no longer running")

// File is an image in a file that other processes map too. The file holds the
// image and nothing else.
type File struct {
	*Image
	path  string
	owner bool

	mu           sync.Mutex
	file         *os.File
	damage, told uint8
}

func newFile(image *Image, file *os.File, owner bool) *File {
	image.file = &File{Image: image, path: file.Name(), file: file, owner: owner}
	return image.file
}

// Path returns the file's name.
func (f *File) Path() string { return f.path }

// Close ends the mapping; the image must not be touched afterwards. The side that
// created the file also removes it.
func (f *File) Close() error {
	var removed error
	// Somebody may have deleted our file and started another daemon in its place.
	if f.owner && stillNamed(f.file) {
		removed = os.Remove(f.Path())
	}
	return errors.Join(removed, unmap(f.bytes), f.file.Close())
}

// stillNamed reports whether the open file is the one that its name leads to.
func stillNamed(file *os.File) bool {
	opened, err := file.Stat()
	if err != nil {
		return false
	}
	named, err := os.Lstat(file.Name())
	return err == nil && os.SameFile(opened, named)
}
