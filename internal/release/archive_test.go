package main

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

func TestMain(m *testing.M) {
	compression = gzip.NoCompression
	testkit.Main(m)
}

func TestAnUnpackedArchiveNeedsNoClone(t *testing.T) {
	tar := testkit.Program(t, "tar")
	name, archive, err := pack(target{"linux", "amd64"}, testkit.Binary(t), os.DirFS("../.."))
	if t.Chdir(t.TempDir()); err == nil {
		err = os.WriteFile(name, archive, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	testkit.Output(t, tar, "xf", name)
	t.Chdir(strings.TrimSuffix(name, ".tar.gz"))
	program, _ := filepath.Abs("netx-sim")
	if out := testkit.Output(t, program, "run", "scenarios/third-read-times-out.toml"); !strings.Contains(out, "CON_TO") {
		t.Error(out)
	}
}

func TestWindowsGetsAZip(t *testing.T) {
	name, archive, err := pack(target{"windows", "amd64"}, testkit.Program(t, "gofmt"), os.DirFS("../.."))
	if err != nil {
		t.Fatal(err)
	}
	unpacked, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range []string{"netx-sim.exe", "docs/tutorial.md", "netx-sim.schema.json"} {
		if content, err := fs.ReadFile(unpacked, strings.TrimSuffix(name, ".zip")+"/"+file); len(content) == 0 {
			t.Errorf("%s: %v", file, err)
		}
	}
}
