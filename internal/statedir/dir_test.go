package statedir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

func TestOpenRefusesAndChangesNothing(t *testing.T) {
	const good, stored = "netx-sim state 1\n", "device-gw1.flash/file-a.rec"
	for name, c := range map[string]struct {
		files    map[string]string
		class    error
		mentions []string
	}{
		"someone's files":   {map[string]string{"thesis.tex": "x", tempFile: "x"}, ErrForeign, []string{"thesis.tex", "empty folder"}},
		"someone's folders": {map[string]string{"src/main.c": "x"}, ErrForeign, []string{`"src"`}},
		"newer":             {map[string]string{versionFile: "netx-sim state 2\nmore\n", "new": "x"}, ErrNewer, []string{versionFile, "format 2", "update"}},
		"version missing":   {map[string]string{stored: "x"}, ErrDamaged, []string{versionFile, "is missing", `"netx-sim state 1"`}},
		"version emptied":   {map[string]string{versionFile: ""}, ErrDamaged, []string{versionFile, "backup"}},
		"version cut":       {map[string]string{versionFile: good[:15]}, ErrDamaged, []string{versionFile}},
		"version is huge":   {map[string]string{versionFile: good + strings.Repeat(" ", 5000)}, ErrDamaged, []string{versionFile}},
		"version is folder": {map[string]string{versionFile + "/x": ""}, ErrDamaged, []string{versionFile}},
		"stray file":        {map[string]string{versionFile: good, "notes.txt": ""}, ErrDamaged, []string{"notes.txt", "move it"}},
		"renamed store":     {map[string]string{versionFile: good, "device-gw1.flash.bak/x": ""}, ErrDamaged, []string{"flash.bak"}},
		"store is a file":   {map[string]string{versionFile: good, "device-gw1.flash": ""}, ErrDamaged, []string{"device-gw1.flash"}},
	} {
		t.Run(name, func(t *testing.T) {
			path := t.TempDir()
			for name, content := range c.files {
				write(t, filepath.Join(path, name), content)
			}
			before := tree(t, path)
			_, err := Open(path)
			refused(t, err, c.class, c.mentions...)
			same(t, tree(t, path), before)
		})
	}
}

func TestOpenNeedsAFolder(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	write(t, file, "x")
	for _, path := range []string{"", file, filepath.Join(file, "below")} {
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "state folder") {
			t.Errorf("Open(%q): %v", path, err)
		}
	}
}

func TestLitterIsIgnoredAndKept(t *testing.T) {
	path := t.TempDir()
	for _, name := range []string{"lost+found/x", ".DS_Store", "Thumbs.db", ".gitkeep"} {
		write(t, filepath.Join(path, name), "litter")
	}
	s := flashOf(t, openDir(t, path), "gw1")
	must(t, s.Save("a", []byte("1")))
	write(t, filepath.Join(path, "device-gw1.flash", "._file-a.rec"), "litter")
	same(t, load(t, s), map[string]string{"a": "1"})
	same(t, tree(t, path)["lost+found/x"], "litter")
}

func TestVersionFileAsPeopleWriteIt(t *testing.T) {
	utf16 := "\xff\xfe" + strings.Join(strings.Split("netx-sim state 1\r\n", ""), "\x00") + "\x00"
	for _, text := range []string{"netx-sim state 1", "\ufeffNetX-Sim State 1 \r\n", utf16} {
		same(t, parseVersion([]byte(text)), 1)
	}
}

func TestOneOfManyOpensWins(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "state")
	dirs, errs := make([]*Dir, 8), make([]error, 8)
	var daemons sync.WaitGroup
	for i := range dirs {
		daemons.Go(func() { dirs[i], errs[i] = open(path, noSync) })
	}
	daemons.Wait()
	winners := 0
	for i, err := range errs {
		if err != nil {
			refused(t, err, ErrLocked, "stop that one")
			continue
		}
		winners++
		must(t, dirs[i].Close())
	}
	same(t, winners, 1)
	openDir(t, path)
}

func TestCloseWaitsForASaveAndEndsAllUse(t *testing.T) {
	path := t.TempDir()
	d := openDir(t, path)
	s := flashOf(t, d, "gw1")
	closed := make(chan error)
	var once sync.Once
	d.fsync = func(*os.File) error {
		once.Do(func() {
			go func() { closed <- d.Close() }()
			for d.inUse.TryRLock() { // fails as soon as Close is waiting
				d.inUse.RUnlock()
			}
		})
		return nil
	}
	must(t, s.Save("a", []byte("1")))
	must(t, <-closed)

	_, err := s.Load()
	for _, err := range []error{err, s.Save("a", nil), s.Delete("a")} {
		refused(t, err, fs.ErrClosed)
	}
	same(t, load(t, flashOf(t, openDir(t, path), "gw1")), map[string]string{"a": "1"})
}

func TestIdleDevicesCostNoDisk(t *testing.T) {
	path := t.TempDir()
	d := openDir(t, path)
	before := tree(t, path)
	d.fsync = func(*os.File) error { return errors.New("no sync was expected") }
	for i := range 1000 {
		s := flashOf(t, d, fmt.Sprint("gw", i))
		same(t, len(load(t, s)), 0)
		must(t, s.Delete("a"))
	}
	same(t, tree(t, path), before)
}

func FuzzParseVersion(f *testing.F) {
	f.Add([]byte("netx-sim state 1\n"))
	f.Add([]byte("\xff\xfen\x00"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		digits := strings.ReplaceAll(string(raw), "\x00", "")
		if version := parseVersion(raw); version != 0 && !strings.Contains(digits, fmt.Sprint(version)) {
			t.Fatalf("%q read as version %d", raw, version)
		}
	})
}

func BenchmarkStart1000Devices(b *testing.B) {
	path := b.TempDir()
	for b.Loop() {
		d, err := Open(path)
		must(b, err)
		for i := range 2000 {
			s, err := d.Store(fmt.Sprint("gw", i/2), []string{"flash", "eeprom"}[i%2])
			must(b, err)
			_, err = s.Load()
			must(b, err)
		}
		must(b, d.Close())
	}
}
