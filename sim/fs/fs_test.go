package fs_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/fs"
)

func newFS(t *testing.T, capacity int, store fs.Store) *fs.FS {
	t.Helper()
	flash, err := fs.New(capacity, store)
	wantErr(t, err, nil)
	return flash
}

func wantErr(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("got error %v, want %v", got, want)
	}
}

func wantFile(t *testing.T, flash *fs.FS, folder fs.Folder, name, want string) {
	t.Helper()
	if got, err := flash.Read(folder, name); err != nil || string(got) != want {
		t.Fatalf("Read(%v, %q) = %q, %v; want %q", folder, name, got, err, want)
	}
}

func wantList(t *testing.T, flash *fs.FS, folder fs.Folder, want ...fs.Entry) {
	t.Helper()
	if got, err := flash.List(folder); err != nil || !slices.Equal(got, want) {
		t.Fatalf("List(%v) = %v, %v; want %v", folder, got, err, want)
	}
}

// wantAll checks every method that takes a name.
func wantAll(t *testing.T, flash *fs.FS, folder fs.Folder, name string, want error) {
	t.Helper()
	wantErr(t, flash.Fits(folder, name, 1), want)
	wantErr(t, flash.Write(folder, name, []byte{1}), want)
	_, err := flash.Read(folder, name)
	wantErr(t, err, want)
	wantErr(t, flash.Delete(folder, name), want)
}

func TestNames(t *testing.T) {
	flash := newFS(t, 1, nil)
	for _, name := range []string{"a", "123456789012345", "CON", "a b", "...", ".x", "a+b;[~]"} {
		wantAll(t, flash, 0, name, nil)
	}
	for _, name := range []string{
		"", "1234567890123456", ".", "..", "../x", `a\b`, "c:", "*", "?", `"`, "<", ">", "|",
		"a\x00", "a\n", "\x7f", "ü", "\xff", "\u212a",
	} {
		wantAll(t, flash, 0, name, fs.ErrName)
	}
}

func TestFoldersAreSeparate(t *testing.T) {
	flash := newFS(t, 100, nil)
	folders := []fs.Folder{fs.System, 0, 1, 2, 3, 4, 5}
	for _, folder := range folders {
		wantList(t, flash, folder)
		wantErr(t, flash.Write(folder, "f", []byte(folder.String())), nil)
	}
	for _, folder := range folders {
		wantFile(t, flash, folder, "f", folder.String())
	}
	for _, folder := range []fs.Folder{6, fs.System - 1} {
		wantAll(t, flash, folder, "f", fs.ErrFolder)
		_, err := flash.List(folder)
		wantErr(t, err, fs.ErrFolder)
	}
}

func TestLetterCaseIsKeptButTellsNothingApart(t *testing.T) {
	flash := newFS(t, 100, nil)
	for _, name := range []string{"c", "b.nxd", "a", "B.NXD"} {
		wantErr(t, flash.Write(0, name, []byte(name)), nil)
	}
	wantList(t, flash, 0, fs.Entry{Name: "a", Size: 1}, fs.Entry{Name: "B.NXD", Size: 5}, fs.Entry{Name: "c", Size: 1})
	wantFile(t, flash, 0, "b.Nxd", "B.NXD")
	wantErr(t, flash.Delete(0, "b.nxD"), nil)
	wantErr(t, flash.Delete(0, "B.NXD"), fs.ErrNotFound)
	_, err := flash.Read(0, "B.NXD")
	wantErr(t, err, fs.ErrNotFound)
}

func TestCapacity(t *testing.T) {
	flash := newFS(t, 10, nil)
	wantErr(t, flash.Write(0, "a", []byte("123456")), nil)
	wantErr(t, flash.Fits(1, "a", 4), nil)
	wantErr(t, flash.Fits(0, "A", 10), nil)
	for _, size := range []int{11, math.MaxInt, -1} {
		wantErr(t, flash.Fits(0, "A", size), fs.ErrFull)
	}
	wantErr(t, flash.Write(1, "a", make([]byte, 5)), fs.ErrFull)
	wantErr(t, flash.Write(0, "a", make([]byte, 11)), fs.ErrFull)
	wantFile(t, flash, 0, "a", "123456")

	if _, err := fs.New(-1, nil); err == nil {
		t.Error("New took a negative capacity")
	}
}

func TestFileLimit(t *testing.T) {
	flash := newFS(t, 10, nil)
	for i := range fs.MaxFiles {
		wantErr(t, flash.Write(fs.Folder(i%2), fmt.Sprint(i), nil), nil)
	}
	wantErr(t, flash.Write(2, "more", nil), fs.ErrFull)
	wantErr(t, flash.Write(0, "0", []byte("replaced")), nil)
	wantErr(t, flash.Delete(1, "1"), nil)
	wantErr(t, flash.Write(2, "more", nil), nil)
}

func TestCallersKeepTheirSlices(t *testing.T) {
	flash := newFS(t, 10, nil)
	data := []byte("abc")
	wantErr(t, flash.Write(0, "f", data), nil)
	clear(data)
	read, err := flash.Read(0, "f")
	wantErr(t, err, nil)
	clear(read)
	wantFile(t, flash, 0, "f", "abc")
}

// Whatever New takes from a store must be a file that a host can list and delete.
func FuzzLoad(f *testing.F) {
	f.Add("channel0.a.nxd", []byte("A.nxd\ncontent"))
	f.Add("system.x", []byte("x\n"))
	f.Add("channel6.x", []byte("x\n"))
	f.Fuzz(func(t *testing.T, name string, data []byte) {
		store := &mapStore{data: map[string][]byte{name: data}}
		flash, err := fs.New(0, store)
		if err != nil {
			if !strings.Contains(err.Error(), fmt.Sprintf("%q", name)) {
				t.Fatalf("%v does not name the entry", err)
			}
			return
		}
		for _, folder := range []fs.Folder{fs.System, 0, 1, 2, 3, 4, 5} {
			entries, err := flash.List(folder)
			wantErr(t, err, nil)
			for _, entry := range entries {
				wantErr(t, flash.Delete(folder, entry.Name), nil)
			}
		}
		if len(store.data) != 0 {
			t.Fatalf("%q cannot be deleted", name)
		}
	})
}
