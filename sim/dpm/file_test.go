//go:build unix

package dpm_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/netx-sim/netx-sim/sim/dpm"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestSharedFileFromCreationToRemoval(t *testing.T) {
	path := filepath.Join(t.TempDir(), "gw1.dpm")
	device := must(dpm.Create(path, dpm.Size))
	if info := must(os.Stat(path)); info.Mode() != 0o600 || info.Size() != 65536 {
		t.Errorf("the file has mode %v and %d bytes", info.Mode(), info.Size())
	}
	device.Write(0, []byte("netX"))
	if _, err := dpm.Create(path, dpm.Size); !errors.Is(err, dpm.ErrInUse) {
		t.Errorf("a second daemon got %v", err)
	}

	host := must(dpm.Open(path))
	host.Write(0xFFFC, []byte("last"))
	if got := string(read(host.Image, 0, 4)) + string(read(device.Image, 0xFFFC, 4)); got != "netXlast" {
		t.Errorf("the two sides see %q", got)
	}
	if err := host.Close(); err != nil || string(must(os.ReadFile(path))[:4]) != "netX" {
		t.Errorf("a host that leaves must leave the file: %v", err)
	}
	if err := device.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("after Close: %v", err)
	}
}

func TestWhatCreateFindsInItsPlace(t *testing.T) {
	dir := t.TempDir()
	write := func(name string, data []byte) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, data, 0o644); err != nil {
			t.Fatal(err)
		}
		return path
	}

	stale := write("stale.dpm", append([]byte("netX"), make([]byte, dpm.Size-4)...))
	if _, err := dpm.Open(stale); !errors.Is(err, dpm.ErrAbandoned) {
		t.Errorf("a host opening a dead daemon's file got %v", err)
	}
	file := must(dpm.Create(stale, dpm.Size))
	if file.Word(0).Load() != 0 || must(os.Stat(stale)).Mode() != 0o600 {
		t.Error("a dead daemon's file must be replaced by a clean, private one")
	}

	// The first daemon's file is deleted under it, and a second takes the name.
	if err := os.Remove(stale); err != nil {
		t.Fatal(err)
	}
	second := must(dpm.Create(stale, dpm.Size))
	if err := file.Close(); err != nil || len(must(os.ReadFile(stale))) != dpm.Size {
		t.Errorf("the first daemon must not remove the second's file: %v", err)
	}
	if err := second.Close(); err != nil {
		t.Error(err)
	}

	notes := write("notes.dpm", []byte("keep me"))
	link := filepath.Join(dir, "link.dpm")
	if err := os.Symlink(write("target", nil), link); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{notes, link} {
		if _, err := dpm.Create(path, dpm.Size); err == nil {
			t.Errorf("%s was taken over", path)
		}
	}
	if string(must(os.ReadFile(notes))) != "keep me" || len(must(os.ReadFile(link))) != 0 {
		t.Error("somebody else's file was changed")
	}
}
