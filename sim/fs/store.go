package fs

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// Store keeps the files beyond the life of the process. An [FS] makes one call
// at a time and must be the store's only user. Names and data are in the file
// system's own encoding, and neither side changes a slice once it is handed over.
type Store interface {
	// Load returns everything that was saved and not deleted.
	Load() (map[string][]byte, error)
	// Save replaces the data under name, whole or not at all.
	Save(name string, data []byte) error
	// Delete removes the data under name.
	Delete(name string) error
}

// ramOnly stands in when there is no store.
type ramOnly struct{}

func (ramOnly) Load() (map[string][]byte, error) { return nil, nil }
func (ramOnly) Save(string, []byte) error        { return nil }
func (ramOnly) Delete(string) error              { return nil }

// storedName is in lower case, and the host's spelling travels with the data.
// That way "A.NXD" replaces "a.nxd" in a single Save.
func (k key) storedName() string {
	return k.folder.String() + "." + k.lower
}

// pack copies a file into its stored form: the name, a line feed, the content.
// The file it returns shares that copy.
func pack(name string, data []byte) ([]byte, file) {
	stored := slices.Concat([]byte(name+"\n"), data)
	return stored, file{name, stored[len(name)+1:]}
}

func unpack(storedName string, stored []byte) (key, file, error) {
	name, data, hasName := bytes.Cut(stored, []byte("\n"))
	prefix, _, _ := strings.Cut(storedName, ".")
	k, err := keyOf(folderNamed(prefix), string(name))
	if !hasName || err != nil || k.storedName() != storedName {
		return key{}, file{}, fmt.Errorf("stored entry %q is not a flash file; restore or remove it", storedName)
	}
	return k, file{string(name), data}, nil
}

// folderNamed takes all that names no channel for System.
func folderNamed(name string) Folder {
	for channel := range lastChannel + 1 {
		if channel.String() == name {
			return channel
		}
	}
	return System
}
