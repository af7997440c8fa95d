package statedir

import (
	"os"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/secmem"
)

// format1 was laid out from docs/state.md, not written by this package. Users
// have folders like it, so it must never be changed to suit the code.
const format1 = "../../testdata/formats/state-1"

const format1Zone3 = "thirty-two bytes of a user, kept"

type flashFile struct {
	device        string
	folder        fs.Folder
	name, content string
}

func format1Files() []flashFile {
	return []flashFile{
		{"gw1", 0, "Notes.TXT", "line 1\r\nline 2\n\x00\xff"},
		{"gw1", fs.System, "A b", ""},
		{"Line 2/Süd", 5, "CON", "five"},
		{strings.Repeat("x", 101), fs.System, "long", "name"},
	}
}

func copyOfFormat1(t *testing.T) string {
	t.Helper()
	path := t.TempDir()
	must(t, os.CopyFS(path, os.DirFS(format1)))
	return path
}

func mountFlash(t *testing.T, d *Dir, device string) *fs.FS {
	t.Helper()
	flash, err := fs.New(100, flashOf(t, d, device))
	must(t, err)
	return flash
}

func mountEEPROM(t *testing.T, d *Dir) *secmem.Memory {
	t.Helper()
	s, err := d.Store("gw1", "eeprom")
	must(t, err)
	memory, err := secmem.New(secmem.Config{Store: s})
	must(t, err)
	return memory
}

func TestFormat1IsRead(t *testing.T) {
	d := openDir(t, copyOfFormat1(t))
	for _, want := range format1Files() {
		flash := mountFlash(t, d, want.device)
		entries, err := flash.List(want.folder)
		must(t, err)
		same(t, entries, []fs.Entry{{Name: want.name, Size: len(want.content)}})
		data, err := flash.Read(want.folder, want.name)
		must(t, err)
		same(t, string(data), want.content)
	}
	memory := mountEEPROM(t, d)
	same(t, memory.MAC(), [6]byte{0x00, 0x02, 0xA2, 0xAA, 0xBB, 0xCC})
	same(t, memory.Identity().HwOptions, [4]uint16{0x50, 1, 1, 1})
	zone3, err := memory.Read(3)
	must(t, err)
	same(t, string(zone3[:]), format1Zone3)
}

func TestFormat1IsWritten(t *testing.T) {
	reference, path := copyOfFormat1(t), t.TempDir()
	zone1, err := mountEEPROM(t, openDir(t, reference)).Read(1)
	must(t, err)

	d := openDir(t, path)
	for _, file := range format1Files() {
		must(t, mountFlash(t, d, file.device).Write(file.folder, file.name, []byte(file.content)))
	}
	memory := mountEEPROM(t, d)
	must(t, memory.Write(1, zone1))
	must(t, memory.Write(3, [secmem.ZoneSize]byte([]byte(format1Zone3))))
	same(t, tree(t, path), tree(t, reference))
}
