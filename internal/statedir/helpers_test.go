package statedir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// noSync spares the disk where durability is not what is tested.
func noSync(*os.File) error { return nil }

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func openDir(t *testing.T, path string) *Dir {
	t.Helper()
	d, err := open(path, noSync)
	must(t, err)
	t.Cleanup(func() { must(t, d.Close()) })
	return d
}

func flashOf(t *testing.T, d *Dir, device string) *Store {
	t.Helper()
	s, err := d.Store(device, "flash")
	must(t, err)
	return s
}

func load(t *testing.T, s *Store) map[string]string {
	t.Helper()
	loaded, err := s.Load()
	must(t, err)
	texts := map[string]string{}
	for name, data := range loaded {
		texts[name] = string(data)
	}
	return texts
}

func write(t *testing.T, path, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(content), 0o666))
}

// tree maps everything below root to its content, or to its type if it has none.
func tree(t *testing.T, root string) map[string]string {
	t.Helper()
	found := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		found[name] = entry.Type().String()
		if entry.Type().IsRegular() && entry.Name() != lockFile { // Windows refuses to read a locked file
			var data []byte
			data, err = os.ReadFile(filepath.Join(root, name))
			found[name] = string(data)
		}
		return err
	}))
	return found
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}

func refused(t *testing.T, err, class error, mentions ...string) {
	t.Helper()
	if !errors.Is(err, class) {
		t.Fatalf("got %v, want %v", err, class)
	}
	for _, text := range mentions {
		if !strings.Contains(err.Error(), text) {
			t.Fatalf("%q is missing from: %v", text, err)
		}
	}
}
