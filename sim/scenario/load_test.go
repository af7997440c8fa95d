package scenario

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

const samplePath = "../../testdata/formats/scenario-1.toml"

func readSample(tb testing.TB) []byte {
	tb.Helper()
	data, err := os.ReadFile(samplePath)
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func build(t *testing.T, p PLC, c clock.Clock) *plcmodel.CPU {
	t.Helper()
	cpu, err := p.Build(1, c)
	if err != nil {
		t.Fatal(err)
	}
	return cpu
}

func wantMemory(t *testing.T, cpu *plcmodel.CPU, address, want string) {
	t.Helper()
	a, err := plcmodel.ParseAddress(address)
	if err != nil {
		t.Fatal(err)
	}
	got := make([]byte, len(want))
	if err := cpu.Read(a.Location, got); err != nil || string(got) != want {
		t.Errorf("%s = % X, %v; want % X", address, got, err, want)
	}
}

func TestFormat1StillLoads(t *testing.T) {
	s, err := Load(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	s = mustResolve(t, s)
	same(t, "devices", "line01 127.0.1.1, line02 127.0.1.2, card none, broken 127.0.0.1, modbus-card 127.0.0.1",
		each(s.Devices, func(d Device) string { return d.Name + " " + d.IP }))
	same(t, "tables", []int{3, 2, 11, 9}, []int{len(s.PLCs), len(s.IO), len(s.Faults), len(s.Events)})

	layout, err := s.Devices[2].Layout()
	if err != nil {
		t.Fatal(err)
	}
	c := layout.Channels[0]
	same(t, "layout", "16384 2 true 512 256 0 0",
		fmt.Sprint(layout.Window, len(layout.Channels), c.NarrowCell, c.Send.Size, c.Input.Size, c.Output.Size, c.Extended.Size))

	cpu := build(t, s.PLCs[1], clock.NewManual())
	wantMemory(t, cpu, "DB5.DBB0", "DUMP\x01\x02\x03\xFF")
	wantMemory(t, cpu, "DB1.DBB20", "\x10\x0BK\xFChlung S\xFCd")
	same(t, "mode", plcmodel.Stop, build(t, s.PLCs[2], nil).Mode())
}

func TestDemo(t *testing.T) {
	Demo().PLCs[0].DB[1] = 1 // the next one must not see this
	c := clock.NewManual()
	cpu := build(t, mustResolve(t, Demo()).PLCs[0], c)
	c.Advance(3 * time.Second)
	wantMemory(t, cpu, "DB1.DBB0", "\x04\xD2\x00\x00\x41\xAC\x00\x00")
	wantMemory(t, cpu, "MB10", "\x08")
	wantMemory(t, cpu, "C5", "\x01\x23")
	wantMemory(t, cpu, "T3", "\x02\x50")
	wantMemory(t, cpu, "DB10.DBW0", "\x00\x03")
}

func TestImagesSizeTheirBlocks(t *testing.T) {
	p := PLC{DB: map[int]int{1: 2, 2: 8}, Images: map[int][]byte{1: []byte("abcd"), 2: []byte("ef"), 3: []byte("g")}}
	same(t, "sizes", map[int]int{1: 4, 2: 8, 3: 1}, mustResolve(t, &Scenario{PLCs: []PLC{p}}).PLCs[0].DB)
	same(t, "the original", map[int]int{1: 2, 2: 8}, p.DB)
	wantMemory(t, build(t, p, nil), "DB2.DBB0", "ef\x00\x00\x00\x00\x00\x00")
}

func TestBuildRefusesWhatResolveWould(t *testing.T) {
	for want, p := range map[string]PLC{
		"DB5: a dump is read only": {Load: map[int]string{5: "x"}},
		"HALT":                     {Status: "HALT"},
		"does not fit":             {Values: map[string]any{"MB0": 256}},
		"outside area M":           {Values: map[string]any{"MB256": 1}},
		"no DB0":                   {DB: map[int]int{0: 1}},
	} {
		if _, err := p.Build(0, nil); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDumps(t *testing.T) {
	dir := t.TempDir()
	write := func(name string, data []byte) string {
		file := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o700), os.WriteFile(file, data, 0o600)); err != nil {
			t.Fatal(err)
		}
		return file
	}
	full := write("dumps/full.bin", make([]byte, 65536))
	write("large.bin", make([]byte, 65537))
	write("empty.bin", nil)
	var tooMany strings.Builder
	for db := range 16385 {
		fmt.Fprintf(&tooMany, "%d='dumps/full.bin',", db+1)
	}

	for load, want := range map[string]string{
		`1 = 'dumps\full.bin'`: "<nil>",
		`1 = '` + full + `'`:   "<nil>",
		`1 = "large.bin"`:      `:2: the dump "large.bin" has 65537 bytes; a data block has 1 to 65536`,
		`1 = "empty.bin"`:      `:2: the dump "empty.bin" has 0 bytes`,
		`1 = "dumps"`:          `:2: the dump "dumps" is not a regular file`,
		`1 = "dumps/ful.bin"`:  `did you mean "full.bin"?`,
		`1 = "dumps\full.bin"`: `write the path with /`,
		`0 = "dumps/full.bin"`: `:2: there can be no DB0`,
		tooMany.String():       `:1: the dumps are larger than the limit of 1 GiB`,
	} {
		_, err := Load(write("plant.toml", []byte("[[plc]]\nload = {"+load+"}")))
		if got := fmt.Sprint(err); !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%.50s: got %s, want %s", load, got, want)
		}
	}
}

func TestLoadRefusesMissingAndHugeFiles(t *testing.T) {
	file := filepath.Join(t.TempDir(), "plant.toml")
	if _, err := Load(file); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	if err := errors.Join(os.WriteFile(file, nil, 0o600), os.Truncate(file, 17<<20)); err != nil {
		t.Fatal(err)
	}
	_, err := Load(file)
	same(t, "error", file+": the file is larger than the limit of 16 MiB", fmt.Sprint(err))
}
