package s7_test

import "testing"

func TestWritingABitLeavesItsNeighbours(t *testing.T) {
	p := newPLC(t)
	p.store("QB0", "81")
	p.expect(
		"32 01 00 00 00 09 00 0e 00 05        05 01  12 0a 10 01 00 01 00 00 82 00 00 05  00 03 00 01 01",
		"32 03 00 00 00 09 00 02 00 01 00 00  05 01  ff")
	p.holds("QB0", "a1")
	p.expect(write("00 03 0001 00", "01 0001 0000 82 000007"), answer("05 01", "ff"))
	p.holds("QB0", "21")
}

func TestWriteOneItem(t *testing.T) {
	for _, c := range []struct{ name, item, data, code, address, after string }{
		{"bytes", "02 0003 0001 84 000008", "00 04 0018 aabbcc", "ff", "DB1.DBB0", "00 aabbcc 04"},
		{"chars", "03 0002 0001 85 000008", "00 09 0002 aabb", "ff", "DB1.DBB0", "00 aabb 03"},
		{"a word", "04 0001 0000 83 000008", "00 04 0010 aabb", "ff", "MB0", "00 aabb 00"},
		{"an int", "05 0001 0000 81 000008", "00 05 0010 aabb", "ff", "IB0", "00 aabb 00"},
		{"a dword", "06 0001 0000 82 000008", "00 04 0020 aabbccdd", "ff", "QB0", "00 aabbccdd 00"},
		{"a dint", "07 0001 0000 83 000008", "00 05 0020 aabbccdd", "ff", "MB0", "00 aabbccdd 00"},
		{"a real", "08 0001 0000 83 000008", "00 07 0004 41ac0000", "ff", "MB0", "00 41ac0000 00"},
		{"a peripheral", "02 0001 0000 80 000008", "00 04 0008 aa", "ff", "QB0", "00 aa 00"},
		{"with gos7's last fill byte", "02 0001 0000 83 000000", "00 04 0008 aa 55", "ff", "MB0", "aa 00"},

		{"counters by snap7", "1c 0002 0000 1c 000005", "00 09 0004 0123 0456", "ff", "C4", "0000 0123 0456 0000"},
		{"a timer by libnodave", "1d 0001 0000 1d 000000", "00 04 0010 2127", "ff", "T0", "2127 0000"},
		{"a counter by gos7", "1c 0001 0000 1c 000005", "00 04 0002 0123", "ff", "C5", "0123 0000"},
		{"a timer by nodes7", "1d 0001 0000 1d 000000", "00 09 0010 2127", "ff", "T0", "2127 0000"},

		{"across the end", "02 0002 0000 83 0007f8", "00 04 0010 aabb", "05", "MB255", "00"},
		{"a bit past the end", "01 0001 0000 83 000800", "00 03 0001 01", "05", "MB255", "00"},
		{"two bits", "01 0002 0000 83 000000", "00 03 0002 0101", "06", "MB0", "0000"},
		{"too little data", "04 0001 0000 83 000000", "00 04 0008 aa", "07", "MB0", "0000"},
		{"too much data", "02 0001 0000 83 000000", "00 04 0010 aabb", "07", "MB0", "0000"},
		{"a byte for a bit", "01 0001 0000 83 000000", "00 04 0008 01", "07", "MB0", "00"},
		{"a bit for a byte", "02 0001 0000 83 000000", "00 03 0001 01", "07", "MB0", "00"},
		{"a missing DB", "02 0001 0002 84 000000", "00 04 0008 aa", "0a", "DB1.DBB0", "00"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := newPLC(t)
			p.expect(write(c.data, c.item), answer("05 01", c.code))
			p.holds(c.address, c.after)
		})
	}
}

func TestItemsOfOddLengthNeedTheirFillByte(t *testing.T) {
	p, items := newPLC(t), []string{firstFlag, "02 0003 0002 84 000000", "01 0001 0000 83 00000f"}
	p.expect(write("00 04 0008 aa  00 04 0018 010203  00 03 0001 01", items...), refusal("8104"))
	// With gos7's surplus byte, this has the length of a correct write.
	p.expect(write("00 04 0008 aa 00  00 04 0018 010203  00 03 0001 01 00", items...), refusal("8104"))
	p.holds("MB0", "00 00")
	p.expect(write("00 04 0008 aa 00  00 04 0018 010203 00  00 03 0001 01", items...), answer("05 03", "ff 0a ff"))
	p.holds("MB0", "aa 80")
}

func TestWriteProtectionLeavesOnlyReading(t *testing.T) {
	p := newPLC(t, writeProtected)
	p.expect(write("00 04 0008 aa 00  00 03 0001 01", firstFlag, "01 0001 0000 83 000000"), answer("05 02", "03 03"))
	p.expect(read(firstFlag), answer("04 01", "ff 04 0008 00"))
	p.expect(stop, refusal("d241"))
	p.expect(warmStart, refusal("d241"))
	p.expect(setClock.ask(sunday), setClock.fails("d241"))
	p.expect(logIn.ask(ascii("password")), logIn.fails("d602"))
	p.expect(statusList.ask("0232 0004"), statusList.gives("0232 0004 0028 0001  0004 0001 0002 0002 0002 0000"+zeros(28)))
}
