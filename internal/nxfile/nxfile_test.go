package nxfile

import (
	"bytes"
	"crypto/md5"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"hash/crc32"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The numbers in this file are those of Hilscher's Hil_FileHeaderV3.h. They are
// spelled out so that a wrong constant in the package cannot agree with itself.

func sample(kind Kind) Header {
	return Header{
		Kind: kind, Manufacturer: 0x0102, DeviceClass: 0x0304, HwCompatibility: 5, ChipType: 6,
		HwOptions: [4]uint16{0x10, 0x20, 0x30, 0x40}, Version: [4]uint16{1, 2, 3, 4},
		Modules: []ModuleInfo{{CommunicationClass: 0x0708, ProtocolClass: 0x090A}},
	}
}

func build(tb testing.TB, h Header) []byte {
	tb.Helper()
	file, err := Build(h, []byte("hello"))
	if err != nil {
		tb.Fatal(err)
	}
	return file
}

func put(file []byte, offset int, value uint32) { binary.LittleEndian.PutUint32(file[offset:], value) }

// resummed returns a copy of file with all checksums computed afresh.
func resummed(kind Kind, file []byte) []byte {
	file = bytes.Clone(file)
	for _, offset := range []int{0x0C, 0x3C, 0x54, 0x58, 0x5C, 0x60, 0x7C} {
		put(file, offset, 0)
	}
	digest := md5.Sum(file)
	copy(file[0x54:], digest[:])
	put(file, 0x7C, crc32.ChecksumIEEE(file[:128]))
	sum := func(from, to int) (total uint32) {
		for i := from; i+4 <= to; i += 4 {
			total += binary.LittleEndian.Uint32(file[i:])
		}
		return total
	}
	if kind == Firmware {
		put(file, 0x0C, sum(0x40, len(file)))
		put(file, 0x3C, -sum(0, 0x40))
	}
	return file
}

// byHand lays out what Build should make of sample, apart from the fields given.
func byHand(t *testing.T, kind Kind, size int, fields map[int]string) []byte {
	t.Helper()
	fields[0x50] = "01"
	fields[0x80] = "00000100 0201 0403 05 06 0000 1000 2000 3000 4000"
	fields[0xA0] = "0100 0200 0300 0400"
	fields[0xC0] = "00000100 0807 0a09"
	file := make([]byte, size)
	for offset, text := range fields {
		if _, err := hex.Decode(file[offset:], []byte(strings.ReplaceAll(text, " ", ""))); err != nil {
			t.Fatal(err)
		}
	}
	copy(file[size-8:], "hello")
	return resummed(kind, file)
}

func TestBuildAndParseAgreeWithTheVendorsLayout(t *testing.T) {
	const short = "00000300 e0000000 05000000 e0000000"
	for kind, want := range map[Kind][]byte{
		Firmware: byHand(t, Firmware, 384+8, map[int]string{
			0: "00afbef8", 0x10: "52000000", 0x18: "4e455458", 0x40: "00000300 80010000 05000000 80010000",
		}),
		Module:   byHand(t, Module, 224+8, map[int]string{0: "2e4e584f", 0x40: short}),
		Database: byHand(t, Database, 224+8, map[int]string{0: "2e4e5844", 0x40: short}),
	} {
		if diff := cmp.Diff(want, build(t, sample(kind))); diff != "" {
			t.Errorf("Build of kind %d (-want +got):\n%s", kind, diff)
		}
		got, err := Parse(kind, want)
		if diff := cmp.Diff(sample(kind), got); err != nil || diff != "" {
			t.Errorf("Parse of kind %d: %v (-want +got):\n%s", kind, err, diff)
		}
	}
}

func TestModuleCounts(t *testing.T) {
	for kind, room := range map[Kind]int{Firmware: 6, Module: 1, Database: 1} {
		h := Header{Kind: kind}
		for i := range room + 1 {
			if got, err := Parse(kind, build(t, h)); err != nil || !cmp.Equal(got, h) {
				t.Errorf("kind %d with %d modules: got %+v, %v", kind, i, got, err)
			}
			h.Modules = append(h.Modules, ModuleInfo{ProtocolClass: uint16(i + 1)})
		}
		if _, err := Build(h, nil); !errors.Is(err, ErrHeader) {
			t.Errorf("kind %d with too many modules: %v", kind, err)
		}
	}
}

func TestEveryFlippedBitIsNoticed(t *testing.T) {
	for _, kind := range []Kind{Firmware, Module, Database} {
		file := build(t, sample(kind))
		for bit := range 8 * len(file) {
			at, want := bit/8, ErrMD5
			switch word := at &^ 3; {
			case word == 0, at == 0x42, at == 0x43:
				want = ErrHeader
			case word == 0x0C, word == 0x3C:
				want = ErrChecksum
			case at < 128:
				want = ErrHeaderCRC
			}
			if kind == Firmware && bit == 3 {
				want = ErrHeaderCRC // it makes another valid cookie
			}
			bad := bytes.Clone(file)
			bad[at] ^= 1 << (bit % 8)
			if _, err := Parse(kind, bad); !errors.Is(err, want) {
				t.Fatalf("kind %d, byte %#x, bit %d: got %v, want %v", kind, at, bit%8, err, want)
			}
		}
	}
}

func TestWrongLengthOrKindIsNoticed(t *testing.T) {
	for _, kind := range []Kind{Firmware, Module, Database} {
		file := build(t, sample(kind))
		for length := range file {
			if _, err := Parse(kind, file[:length:length]); !errors.Is(err, ErrHeader) && !errors.Is(err, ErrMD5) {
				t.Fatalf("kind %d cut to %d bytes: %v", kind, length, err)
			}
		}
		if _, err := Parse(kind, append(file, 0)); !errors.Is(err, ErrMD5) {
			t.Errorf("kind %d with one more byte: %v", kind, err)
		}
		for _, other := range []Kind{0, kind%3 + 1} {
			if _, err := Parse(other, file); !errors.Is(err, ErrHeader) {
				t.Errorf("kind %d taken for %d: %v", kind, other, err)
			}
		}
	}
	if _, err := Build(Header{}, nil); !errors.Is(err, ErrHeader) {
		t.Errorf("Build without a kind: %v", err)
	}
}

func TestFieldsUnderCorrectChecksums(t *testing.T) {
	for _, c := range []struct {
		fields map[int]uint32
		want   string // empty: the file is good
	}{
		{map[int]uint32{0: 0xF8BEAF08}, ""},
		{map[int]uint32{0: 0xF8BEAF16}, ""},
		{map[int]uint32{0: 0xF8BEAF32}, ""},
		{map[int]uint32{0x40: 0x00030001}, ""},
		{map[int]uint32{0x64: 4, 0x68: 388}, ""},
		{map[int]uint32{0x10: 0x40000001}, "boot image ends"},
		{map[int]uint32{0x18: 0}, "signature"},
		{map[int]uint32{0x40: 0x00020000}, "version is 2.0"},
		{map[int]uint32{0x44: 223}, "entries take 224"},
		{map[int]uint32{0x44: 393}, "header ends"},
		{map[int]uint32{0x48: 0xFFFFFFFF}, "data ends"},
		{map[int]uint32{0x4C: 383}, "data begins"},
		{map[int]uint32{0x50: 7}, "7 modules"},
		{map[int]uint32{0x64: 5, 0x68: 388}, "tag list ends"},
	} {
		file := build(t, sample(Firmware))
		for offset, value := range c.fields {
			put(file, offset, value)
		}
		_, err := Parse(Firmware, resummed(Firmware, file))
		if c.want == "" && err == nil {
			continue
		}
		if c.want == "" || !errors.Is(err, ErrHeader) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%#x: got %v, want %q", c.fields, err, c.want)
		}
	}
}

func TestKindOf(t *testing.T) {
	for name, want := range map[string]Kind{
		"a.nxf": Firmware, "CIFXDPM.NXO": Module, "a.b.NxD": Database,
		"": 0, "nxf": 0, "a.nxf.bak": 0, "a.nxi": 0,
	} {
		if got, ok := KindOf(name); got != want || ok != (want != 0) {
			t.Errorf("KindOf(%q) = %d, %v; want %d", name, got, ok, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, kind := range []Kind{Firmware, Module, Database} {
		f.Add(uint8(kind), build(f, sample(kind)), true)
		f.Add(uint8(kind), build(f, Header{Kind: kind}), false)
	}
	f.Fuzz(func(t *testing.T, number uint8, file []byte, resum bool) {
		kind := Kind(number % 4)
		if resum && len(file) >= 128 {
			file = resummed(kind, file) // or hardly any input would get past the CRC
		}
		h, err := Parse(kind, file)
		if err != nil {
			if !errors.Is(err, ErrHeader) && !errors.Is(err, ErrHeaderCRC) && !errors.Is(err, ErrMD5) && !errors.Is(err, ErrChecksum) {
				t.Fatalf("error of no known class: %v", err)
			}
			return
		}
		if again, err := Parse(kind, build(t, h)); err != nil || !cmp.Equal(again, h) {
			t.Fatalf("%+v came back as %+v, %v", h, again, err)
		}
	})
}
