package sis

import (
	"math"
	"strings"
	"testing"
)

func TestIDN(t *testing.T) {
	for text, want := range map[string]IDN{"S-0-0044": 0x002C, "P-0-4006": 0x8FA6, "P-7-4095": 0xFFFF, "S-1-0000": 0x1000} {
		got, err := ParseIDN(strings.ToLower(text))
		if got != want || err != nil || want.String() != text {
			t.Errorf("%s: got %#x, %v; and back %v", text, uint16(got), err, want)
		}
	}
	for _, text := range []string{"", "44", "C-0-0066", "S-8-0001", "S-0-4096", "S-0-+1", "S-0-1-2"} {
		if _, err := ParseIDN(text); err == nil {
			t.Errorf("%q passed", text)
		}
	}
}

func TestAttributeWord(t *testing.T) {
	for word, want := range map[uint32]Attribute{
		0x00010001: {Factor: 1, Size: 2},
		0x74220001: {Factor: 1, Size: 4, Format: Signed, Decimals: 4, Protected: [3]bool{true, true, true}},
		0x40440001: {Factor: 1, Size: 1, List: true, Format: Text, Protected: [3]bool{2: true}},
		0x0067000A: {Factor: 10, Size: 8, List: true, Format: Float},
		0x00090001: {Factor: 1, Size: 2, Command: true},
	} {
		same(t, "attribute", want, ParseAttribute(word))
		same(t, "word", word, want.Word())
	}
}

func TestValues(t *testing.T) {
	for _, c := range []struct {
		attribute Attribute
		value     any
		data      string
	}{
		{Attribute{Size: 2}, int64(0x42), "42 00"},
		{Attribute{Size: 2, Format: Signed}, int64(-32768), "00 80"},
		{Attribute{Size: 8, Format: Unsigned}, uint64(math.MaxUint64), "FF FF FF FF FF FF FF FF"},
		{Attribute{Size: 4, Format: Float}, 1.5, "00 00 C0 3F"},
		{Attribute{Size: 8, Format: Float}, -2.0, "00 00 00 00 00 00 00 C0"},
		{Attribute{Size: 1, Format: Text, List: true}, "rpm", "03 00 03 00 72 70 6D"},
		{Attribute{Size: 4, Format: Signed, List: true}, []any{int64(100000), int64(-1)}, "08 00 08 00 A0 86 01 00 FF FF FF FF"},
		{Attribute{Size: 2, Format: IDNs, List: true}, []any{"P-0-4006"}, "02 00 02 00 A6 8F"},
	} {
		data, err := c.attribute.Encode(c.value)
		value, otherErr := c.attribute.Decode(hex(c.data))
		if err != nil || otherErr != nil {
			t.Fatal(err, otherErr)
		}
		same(t, "bytes", hex(c.data), data)
		same(t, "value", c.value, value)
	}
}

func TestBadValues(t *testing.T) {
	for _, c := range []struct {
		attribute Attribute
		value     any
		cause     string
	}{
		{Attribute{Size: 2}, 65536, "holds 0 to 65535"},
		{Attribute{Size: 2}, -1, "holds 0 to 65535"},
		{Attribute{Size: 2, Format: Signed}, 32768, "holds -32768 to 32767"},
		{Attribute{Size: 4, Decimals: 4}, 1.5, "counts steps of 0.0001"},
		{Attribute{Size: 4}, nil, "takes one number"},
		{Attribute{Size: 4, Format: Float}, 1e39, "does not fit a float"},
		{Attribute{Size: 4, List: true}, 1, "takes a list"},
		{Attribute{Size: 4, List: true}, []any{1, "x"}, "entry 2"},
		{Attribute{Size: 1, List: true, Format: Text}, strings.Repeat("x", 65533), "the limit is 65532"},
	} {
		if _, err := c.attribute.Encode(c.value); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("got %v, want %q", err, c.cause)
		}
	}
	for _, data := range []string{"", "04 00 04 00 01 00", "03 00 04 00 01 00 02"} {
		if value, err := (Attribute{Size: 2, List: true}).Decode(hex(data)); err == nil {
			t.Errorf("%q gave %v", data, value)
		}
	}
}

func TestACodeReadsAsRexrothPrintsIt(t *testing.T) {
	for text, want := range map[string]Code{"7005": 0x7005, "0x7005": 0x7005, "28677": 0x7005, "protected": 0x7005, "f4": 0xF4, "244": 0xF4, "800B": 0x800B} {
		if got, err := ParseCode(text); got != want {
			t.Errorf("%s: %v, %v", text, got, err)
		}
	}
}
