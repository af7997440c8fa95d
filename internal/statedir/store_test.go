package statedir

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"testing"
)

func TestAnyNameStaysInsideAndApart(t *testing.T) {
	long := strings.Repeat("\xff", maxName-1)
	names := []string{
		"", ".", "..", "../../x", "/x", `..\x`, `C:\x`, "a:stream", "a", "A", "%41", "a.", "a ", "a\x00b", "a\n",
		"CON", "nul.txt", "\u00e9", "e\u0301", tempFile, ".DS_Store", "._a", "a.flash", long + "a", long + "b",
	}
	parent := t.TempDir()
	state := filepath.Join(parent, "a", "state")
	d := openDir(t, state)
	for _, name := range names {
		must(t, flashOf(t, d, name).Save(name, []byte(name)))
	}
	must(t, d.Close())
	d = openDir(t, state)
	for _, name := range names {
		same(t, load(t, flashOf(t, d, name)), map[string]string{name: name})
	}
	portable := regexp.MustCompile(`^(netx-sim\.|device-|file-)[a-z0-9%+._-]{0,120}[a-z]$`)
	for name := range tree(t, parent) {
		if name != "a" && name != "a/state" && (!strings.HasPrefix(name, "a/state/") || !portable.MatchString(path.Base(name))) {
			t.Errorf("%q is outside the folder or not portable", name)
		}
	}
}

func TestLimits(t *testing.T) {
	d := openDir(t, t.TempDir())
	s, tooLong := flashOf(t, d, "gw1"), strings.Repeat("x", maxName+1)
	_, partErr := d.Store("gw1", "../flash")
	_, deviceErr := d.Store(tooLong, "flash")
	for want, err := range map[string]error{
		`not "../flash"`: partErr, "device name": deviceErr,
		"name is longer": s.Save(tooLong, nil), "the limit is": s.Save("a", make([]byte, maxData+1)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestConcurrentSavesNeverMix(t *testing.T) {
	d := openDir(t, t.TempDir())
	want := map[string]string{}
	var hosts sync.WaitGroup
	for i := range 16 {
		s, name := flashOf(t, d, "gw1"), fmt.Sprint(i)
		want[name] = strings.Repeat(name, 1000)
		data := []byte(want[name])
		hosts.Go(func() {
			if err := errors.Join(s.Save(name, nil), s.Delete(name), s.Save(name, data)); err != nil {
				t.Error(err)
			}
		})
	}
	hosts.Wait()
	same(t, load(t, flashOf(t, d, "gw1")), want)
}

// A kill cannot show a missing fsync, as the kernel's cache outlives the process.
func TestOrderOfSyncs(t *testing.T) {
	state := filepath.Join(t.TempDir(), "state")
	d := openDir(t, state)
	var syncs []string
	d.fsync = func(file *os.File) error {
		_, err := os.Stat(filepath.Join(state, "device-gw1.flash", "file-a.rec"))
		syncs = append(syncs, fmt.Sprint(filepath.Base(filepath.Clean(file.Name())), " ", err == nil))
		return nil
	}
	s := flashOf(t, d, "gw1")
	must(t, s.Save("a", nil))
	must(t, s.Save("a", nil))
	must(t, s.Delete("a"))
	same(t, syncs, []string{
		"state false", "netx-sim.tmp false", "device-gw1.flash true",
		"netx-sim.tmp true", "device-gw1.flash true",
		"device-gw1.flash false",
	})
}

func TestFailedSaveKeepsTheOldData(t *testing.T) {
	state := t.TempDir()
	d := openDir(t, state)
	s := flashOf(t, d, "gw1")
	must(t, s.Save("a", []byte("old")))
	before, full := tree(t, state), errors.New("no space left")
	d.fsync = func(*os.File) error { return full }
	refused(t, s.Save("a", []byte("new")), full, "file-a.rec")
	same(t, tree(t, state), before)
	if runtime.GOOS != "windows" {
		refused(t, s.Delete("a"), full, "file-a.rec")
	}
}

func TestDiskThatCannotSyncFolders(t *testing.T) {
	d, err := open(t.TempDir(), func(file *os.File) error {
		if filepath.Base(file.Name()) == tempFile {
			return nil
		}
		return errors.ErrUnsupported
	})
	must(t, err)
	must(t, flashOf(t, d, "gw1").Save("a", nil))
	must(t, d.Close())
}

func TestEveryFlippedBitAndEveryCutIsNoticed(t *testing.T) {
	raw := record{"gw1", "flash", "a", []byte("content")}.encode()
	for bit := range 8 * len(raw) {
		bad := bytes.Clone(raw)
		bad[bit/8] ^= 1 << (bit % 8)
		if _, err := decodeRecord(bad); err == nil {
			t.Errorf("bit %d was flipped unnoticed", bit)
		}
		if _, err := decodeRecord(raw[:bit/8]); err == nil {
			t.Errorf("a cut to %d bytes went unnoticed", bit/8)
		}
	}
}

func TestDamageIsNamedAndLeftAlone(t *testing.T) {
	good := string(record{"gw1", "flash", "a", []byte("content")}.encode())
	for _, c := range []struct{ file, content, finding string }{
		{"file-a.rec", strings.Replace(good, "content", "contenu", 1), "checksum"},
		{"file-a.rec", good + "\n", "checksum"},
		{"file-a.rec", good[:len(good)-1], "shorter"},
		{"file-a.rec", "", "is empty"},
		{"file-a.rec", "something else", "does not begin"},
		{"file-a.rec/x", "", "not a plain file"},
		{"file-b.rec", good, "was saved as"},
		{"file-a.rec", string(record{"gw2", "flash", "a", nil}.encode()), "device-gw2.flash"},
		{"file-a.rec", string(record{"gw1", "eeprom", "a", nil}.encode()), "device-gw1.eeprom"},
		{"firmware.nxf", "x", "not made by netx-sim"},
	} {
		state := t.TempDir()
		s := flashOf(t, openDir(t, state), "gw1")
		must(t, s.Save("sound", []byte("1")))
		write(t, filepath.Join(state, s.folder, c.file), c.content)
		before := tree(t, state)

		base, _, _ := strings.Cut(c.file, "/")
		culprit := filepath.Join(state, s.folder, base)
		_, err := s.Load()
		refused(t, err, ErrDamaged, fmt.Sprintf("%q", culprit), c.finding)
		same(t, tree(t, state), before)

		must(t, os.RemoveAll(culprit))
		same(t, load(t, s), map[string]string{"sound": "1"})
	}
}

func TestMuchDamageIsReportedAtOnce(t *testing.T) {
	state := t.TempDir()
	s := flashOf(t, openDir(t, state), "gw1")
	for letter := 'a'; letter <= 'l'; letter++ {
		write(t, filepath.Join(state, s.folder, recordName(string(letter))), "")
	}
	_, err := s.Load()
	refused(t, err, ErrDamaged, "file-a.rec", "file-j.rec", "delete it", "and 2 more")
}

func TestLinksAreNotFollowedOut(t *testing.T) {
	state, outside := t.TempDir(), t.TempDir()
	d := openDir(t, state)
	if err := os.Symlink(outside, filepath.Join(state, "device-gw1.flash")); err != nil {
		t.Skip("cannot make symbolic links:", err)
	}
	if err := flashOf(t, d, "gw1").Save("a", nil); err == nil {
		t.Error("Save followed the link")
	}
	same(t, tree(t, outside), map[string]string{})
	must(t, d.Close())
	_, err := Open(state)
	refused(t, err, ErrDamaged, "device-gw1.flash")
}

func FuzzDecodeRecord(f *testing.F) {
	f.Add(record{"gw1", "flash", "a", []byte("content")}.encode())
	f.Add([]byte("NXSTATE1\xff\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		if r, err := decodeRecord(raw); err == nil && !bytes.Equal(r.encode(), raw) {
			t.Fatalf("%q is not how %q is written", raw, r)
		}
	})
}
