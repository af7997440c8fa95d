package fs

import (
	"fmt"
	"strings"
)

// MaxName is the length of the longest file name. A directory entry has 16
// bytes for the name and its closing NUL (DPM manual 4.14.2).
const MaxName = 15

// forbidden holds the path separators and what else FAT refuses in a name.
const forbidden = `"*/:<>?\|`

// Folder is [System] or a channel number from 0 to 5. Hilscher's cifX driver
// lists all six channels, however many the device has.
type Folder uint32

// System is the folder of the system channel.
const System Folder = 0xFFFFFFFF

const lastChannel Folder = 5

// String returns "system", or "channel0" and so on.
func (f Folder) String() string {
	if f == System {
		return "system"
	}
	return fmt.Sprintf("channel%d", uint32(f))
}

func (f Folder) check() error {
	if f != System && f > lastChannel {
		return fmt.Errorf("%w: %v; the channels are 0 to %d", ErrFolder, f, lastChannel)
	}
	return nil
}

// key is what all spellings of one file's name have in common.
type key struct {
	folder Folder
	lower  string
}

func keyOf(folder Folder, name string) (key, error) {
	if err := folder.check(); err != nil {
		return key{}, err
	}
	if err := checkName(name); err != nil {
		return key{}, err
	}
	return key{folder, strings.ToLower(name)}, nil
}

func checkName(name string) error {
	switch {
	case strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r > '~' }):
		return fmt.Errorf("%w %.64q: only printable ASCII characters are allowed", ErrName, name)
	case name == "" || len(name) > MaxName:
		return fmt.Errorf("%w %.64q: it has %d characters, not 1 to %d", ErrName, name, len(name), MaxName)
	case strings.ContainsAny(name, forbidden):
		return fmt.Errorf("%w %q: none of %s is allowed", ErrName, name, forbidden)
	case name == "." || name == "..":
		return fmt.Errorf("%w %q: it stands for a folder", ErrName, name)
	}
	return nil
}
