package plcmodel_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

type valueCase struct{ address, typ, text, want string }

func (c valueCase) operands(tb testing.TB) (plcmodel.Address, plcmodel.Type) {
	tb.Helper()
	t, err := plcmodel.ParseType(c.typ)
	if err != nil {
		tb.Fatal(err)
	}
	return addr(tb, c.address), t
}

// The bytes follow from two's complement, IEEE 754 and the layout of BCD and
// S5TIME; 21 27 for 127 s is libnodave's reading.
var goodValues = []valueCase{
	{"M0.3", "", "true", "01"}, {"M0.3", "", "ON", "01"}, {"M0.3", "", "1", "01"},
	{"M0.3", "", "off", "00"}, {"M0.3", "BOOL", "0", "00"},
	{"MB0", "", "255", "FF"}, {"MB0", "", "010", "0A"}, {"MB0", "", "B#16#1f", "1F"}, {"MB0", "", "2#1010_0101", "A5"},
	{"MW0", "", "1234", "04 D2"}, {"MW0", "", "65535", "FF FF"}, {"MW0", "", "-5", "FF FB"}, {"MW0", "INT", "-32768", "80 00"},
	{"MW0", "", "0x1F", "00 1F"}, {"MW0", "", "16#1F", "00 1F"}, {"MW0", "", "W#16#1F", "00 1F"}, {"MW0", "", " +7 ", "00 07"},
	{"MD0", "", "4294967295", "FF FF FF FF"}, {"MD0", "", "L#-2147483648", "80 00 00 00"}, {"MD0", "", "DW#16#DEADBEEF", "DE AD BE EF"},
	{"MD0", "", "21.5", "41 AC 00 00"}, {"MD0", "REAL", "3", "40 40 00 00"}, {"MD0", "", "-1e0", "BF 80 00 00"},
	{"MD0", "", "inf", "7F 80 00 00"}, {"MD0", "", "3.4028235e38", "7F 7F FF FF"},
	{"C5", "", "123", "01 23"}, {"C5", "", "C#999", "09 99"}, {"MW0", "", "c#12", "00 12"}, {"C5", "WORD", "16#0AFF", "0A FF"},
	{"T3", "", "0", "00 00"}, {"T3", "", "10ms", "00 01"}, {"T3", "", "2.5s", "02 50"}, {"T3", "", "S5T#2S500MS", "02 50"},
	{"T3", "", "9.99s", "09 99"}, {"T3", "", "10s", "11 00"}, {"T3", "", "99.9s", "19 99"}, {"T3", "", "127s", "21 27"},
	{"T3", "", "1000s", "31 00"}, {"T3", "", "s5time#2h_46m_30s", "39 99"}, {"DB1.DBW0", "", "1s", "01 00"},
	{"MB0", "", "hi", "02 02 68 69"}, {"MB0", "STRING", "12", "02 02 31 32"}, {"MB0", "", "ä€", "02 02 E4 80"}, {"MB0", "STRING", "", "00 00"},
	{"MB0", "BYTES", "01 02 ff", "01 02 FF"}, {"MB0", "BYTES", "0x0102,16#03", "01 02 03"}, {"T0", "BYTES", "21:27:00:01", "21 27 00 01"},
}

var badValues = []valueCase{
	{"M0.0", "", "2", "2 does not fit type BOOL"},
	{"M0.0", "", "yes", `type BOOL takes true or false, not "yes"`},
	{"M0.0", "INT", "1", "did you mean MW0?"},
	{"MB0", "", "256", "holds 0 to 255"},
	{"MB0", "", "-1", "holds 0 to 255"},
	{"MB0", "", "12O", "for text give type STRING"},
	{"MB0", "", "01 02", "for hex bytes type BYTES"},
	{"MB0", "", "on", "did you mean M0.0?"},
	{"MW0", "", "65536", "holds 0 to 65535"},
	{"MW0", "", "-32769", "holds -32768 to 32767"},
	{"MW0", "INT", "32768", "holds -32768 to 32767"},
	{"MW0", "WORD", "-1", "holds 0 to 65535"},
	{"MW0", "", "B#16#100", "does not fit in 8 bits"},
	{"MW0", "", "2#102", "base 2"},
	{"MW0", "", "", "takes a whole number"},
	{"DB1.DBW4", "", "21.5", "DB1.DBW4 is a word and cannot hold type REAL; did you mean DB1.DBD4?"},
	{"MW0", "STRING", "hi", "did you mean MB0?"},
	{"MD0", "", "4294967296", "holds 0 to 4294967295"},
	{"MD0", "DINT", "1.0", "takes a whole number such as 12 or 16#0C, not 1.0"},
	{"MD0", "", "21,5", `write "21.5"`},
	{"MD0", "", "1e39", "does not fit type REAL"},
	{"MD0", "", "1e999", "too large"},
	{"C0", "", "1000", "holds 0 to 999"},
	{"C0", "", "1s", "type COUNTER takes a whole number"},
	{"C0", "REAL", "1", "C0 is a counter and cannot hold type REAL"},
	{"C0", "BYTES", "01", "must be even"},
	{"T0", "", "5", "a time with its unit"},
	{"T0", "", "15ms", "use 10ms or 20ms"},
	{"T0", "", "9.995s", "use 9.99s or 10s"},
	{"T0", "", "12.34s", "steps of 100ms there; use 12.3s or 12.4s"},
	{"T0", "", "9991s", "0s to 2h46m30s"},
	{"T0", "", "-1s", "0s to 2h46m30s"},
	{"MB0", "", "Ω", `has no 'Ω'`},
	{"MB0", "", strings.Repeat("x", 255), "at most 254"},
	{"MB0", "BYTES", "123", "two digits for each byte"},
	{"MB0", "BYTES", " ", "no bytes"},
}

func TestParseValue(t *testing.T) {
	for _, tc := range goodValues {
		a, typ := tc.operands(t)
		v, err := plcmodel.ParseValue(a, typ, tc.text)
		if err != nil || v.Address != a || fmt.Sprintf("% X", v.Data) != tc.want {
			t.Errorf("%v: got % X, %v", tc, v.Data, err)
		}
	}
	for _, tc := range badValues {
		a, typ := tc.operands(t)
		_, err := plcmodel.ParseValue(a, typ, tc.text)
		wantError(t, tc, err, tc.want)
	}
}

func TestFormat(t *testing.T) {
	for _, tc := range []valueCase{
		{"M0.3", "", "08", "true"}, {"M0.3", "", "F7", "false"},
		{"MB0", "", "FF 01", "255"}, {"MW0", "", "FF FB", "65531"}, {"MW0", "INT", "FF FB", "-5"},
		{"MD0", "", "FF FF FF FF", "4294967295"}, {"MD0", "DINT", "80 00 00 00", "-2147483648"},
		{"MD0", "REAL", "41 AC 00 00", "21.5"}, {"MD0", "REAL", "40 40 00 00", "3.0"}, {"MD0", "REAL", "3D CC CC CD", "0.1"},
		{"MD0", "REAL", "7F 7F FF FF", "3.4028235e+38"}, {"MD0", "REAL", "7F C0 00 00", "NaN"},
		{"C0", "", "01 23", "123"}, {"C0", "", "0A 1F", "16#0A1F (not BCD)"}, {"C0", "", "10 00", "16#1000 (not BCD)"},
		{"T0", "", "21 27", "2m7s"}, {"T0", "", "02 50", "2.5s"},
		{"T0", "", "00 0A", "16#000A (not S5TIME)"}, {"T0", "", "40 01", "16#4001 (not S5TIME)"},
		{"MB0", "STRING", "14 04 E4 1B 80 81 41", `"ä\x1b€\x81"`},
		{"MB0", "STRING", "02 05", "02 05 (not a STRING: maximum length 2, length 5)"},
		{"MW0", "BYTES", "01 02 FF", "01 02 FF"},
	} {
		a, typ := tc.operands(t)
		if got, err := plcmodel.Format(a, typ, unhex(t, tc.text)); err != nil || got != tc.want {
			t.Errorf("%v: got %s, %v", tc, got, err)
		}
	}
	for _, tc := range []valueCase{
		{"MD0", "", "01 02", "takes 4 bytes, but the data has 2"},
		{"MB0", "STRING", "14 03 41", "takes 5 bytes, but the data has 3"},
		{"MW0", "REAL", "01 02 03 04", "did you mean MD0?"},
	} {
		a, typ := tc.operands(t)
		_, err := plcmodel.Format(a, typ, unhex(t, tc.text))
		wantError(t, tc, err, tc.want)
	}
}

func FuzzParseValue(f *testing.F) {
	for _, tc := range append(goodValues, badValues...) {
		_, typ := tc.operands(f)
		f.Add(tc.address, uint8(typ), tc.text)
	}
	f.Fuzz(func(t *testing.T, address string, number uint8, text string) {
		a, err := plcmodel.ParseAddress(address)
		if err != nil {
			return
		}
		typ := plcmodel.Type(number)
		v, err := plcmodel.ParseValue(a, typ, text)
		if err != nil {
			return
		}
		memory := v.Data
		if a.IsBit() {
			memory = []byte{v.Data[0] << a.Bit}
		}
		shown, err := plcmodel.Format(a, typ, memory)
		if err != nil {
			t.Fatalf("%q gave % X, which cannot be shown: %v", text, v.Data, err)
		}
		if typ == plcmodel.Natural || typ == plcmodel.STRING {
			return // shown in another type, or in quotes
		}
		if again, err := plcmodel.ParseValue(a, typ, shown); err != nil || !bytes.Equal(again.Data, v.Data) {
			t.Fatalf("%q gave % X, shown as %q, which gives % X, %v", text, v.Data, shown, again.Data, err)
		}
	})
}

func FuzzFormat(f *testing.F) {
	f.Add("MB0", uint8(plcmodel.STRING), []byte{4, 2, 0x1B, '\n'})
	f.Add("T0", uint8(plcmodel.Natural), []byte{0xFF, 0xFF})
	f.Fuzz(func(t *testing.T, address string, typ uint8, data []byte) {
		a, _ := plcmodel.ParseAddress(address)
		if shown, _ := plcmodel.Format(a, plcmodel.Type(typ), data); strings.ContainsAny(shown, "\x00\x1b\r\n") {
			t.Fatalf("control characters reach the terminal: %q", shown)
		}
	})
}
