package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/shmdir"
)

// sharedFile turns what --shm was given into a path. A bare word that is no file
// here is the name of a device in the default folder.
func sharedFile(word string) string {
	if info, err := os.Stat(word); err == nil && !info.IsDir() || strings.ContainsAny(word, `/\`) {
		return word
	}
	return filepath.Join(shmdir.Default(), strings.TrimSuffix(word, shmdir.Image)+shmdir.Image)
}

func openCard(word string) (*host.Card, error) {
	card, err := host.Open(sharedFile(word))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w\nIs 'netx-sim serve' running? It prints the path of each shared file", err)
	}
	return card, err
}
