package s7_test

import (
	"slices"
	"strings"
	"testing"
)

func TestReadAsSnap7SendsIt(t *testing.T) {
	newPLC(t).expect(
		"32 01 00 00 01 00 00 0e 00 00        04 01  12 0a 10 02 00 03 00 01 84 00 00 10",
		"32 03 00 00 01 00 00 02 00 07 00 00  04 01  ff 04 00 18 02 03 04")
}

func TestReadOneItem(t *testing.T) {
	for _, c := range []struct{ name, item, want string }{
		{"a bit that is set", "01 0001 0001 84 00002a", "ff 03 0001 01"},
		{"a bit that is clear", "01 0001 0001 84 000029", "ff 03 0001 00"},
		{"chars", "03 0003 0001 84 000008", "ff 09 0003 010203"},
		{"words", "04 0002 0001 84 000008", "ff 04 0020 01020304"},
		{"ints", "05 0002 0001 84 000008", "ff 05 0020 01020304"},
		{"dwords", "06 0002 0001 84 000008", "ff 04 0040 0102030405060708"},
		{"a dint", "07 0001 0001 84 000008", "ff 05 0020 01020304"},
		{"a real", "08 0001 0001 84 000008", "ff 07 0004 01020304"},
		{"the last byte", "02 0001 0001 84 001ff8", "ff 04 0008 ff"},

		{"an instance DB", "02 0001 0001 85 000018", "ff 04 0008 03"},
		{"flags, with a DB number to ignore", "02 0001 0007 83 000008", "ff 04 0008 83"},
		{"inputs", "02 0001 0000 81 000008", "ff 04 0008 81"},
		{"outputs", "02 0001 0000 82 000008", "ff 04 0008 82"},
		{"peripherals", "02 0001 0000 80 000008", "ff 04 0008 81"},
		{"counters", "1c 0002 0000 1c 000005", "ff 09 0004 0123 0999"},
		{"a timer", "1d 0001 0000 1d 000005", "ff 09 0002 2127"},
		{"a timer as st-one asks", "09 0002 0000 1d 000005", "ff 09 0002 2127"},

		{"no module", "02 0001 0000 80 008000", "01 00 0000"},
		{"past the end", "02 0001 0001 84 002000", "05 00 0000"},
		{"across the end", "04 0001 0001 84 001ff8", "05 00 0000"},
		{"the third byte of the address", "02 0001 0001 84 010000", "05 00 0000"},
		{"past the last counter", "1c 0002 0000 1c 0000ff", "05 00 0000"},
		{"a byte at a bit's address", "02 0001 0001 84 000001", "05 00 0000"},
		{"no bytes", "02 0000 0001 84 000000", "05 00 0000"},
		{"two bits", "01 0002 0001 84 000000", "06 00 0000"},
		{"no bits", "01 0000 0001 84 000000", "06 00 0000"},
		{"an unknown type", "55 0001 0001 84 000000", "06 00 0000"},
		{"counters as bytes", "02 0002 0000 1c 000000", "06 00 0000"},
		{"half a timer", "09 0001 0000 1d 000000", "06 00 0000"},
		{"flags as timers", "1d 0001 0000 83 000000", "06 00 0000"},
		{"a missing DB", "02 0001 0002 84 000000", "0a 00 0000"},
		{"an area of the S7-200", "04 0001 0000 06 000000", "0a 00 0000"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := newPLC(t)
			for address, data := range map[string]string{"IB1": "81", "QB1": "82", "MB1": "83", "C5": "0123 0999", "T5": "2127"} {
				p.store(address, data)
			}
			p.expect(read(c.item), answer("04 01", c.want))
		})
	}
}

func TestAFailedItemLeavesTheOthersUnharmed(t *testing.T) {
	newPLC(t).expect(
		read("02 0001 0001 84 000008", "02 0001 0063 84 000000", "02 0001 0001 84 000038"),
		answer("04 03", "ff 04 00 08 01 00  0a 00 00 00  ff 04 00 08 07"))
}

func TestNineteenItemsFitIn240Bytes(t *testing.T) {
	p, items := newPLC(t), slices.Repeat([]string{"01 0001 0001 84 000008"}, 20)
	p.expect(read(items[:19]...), answer("04 13", strings.Repeat("ff 03 0001 01 00", 18)+"ff 03 0001 01"))
	p.expect(read(items...), refusal("8500"))
}
