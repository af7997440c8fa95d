package plcmodel_test

import (
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

var spellings = map[string][]string{
	"DB1.DBW0":         {"DB1.DBW0", "db 1.dbw 0", "%DB1.DBW0", " DB1 . DBW 0\r\n", "DB001.DBW00", "DB\u00a01.DBW\u202f0", "\ufeffDB1.\u200bDBW0"},
	"DB1.DBX0.3":       {"DB1.DBX0.3", "db1.dbx 0.3"},
	"DB65535.DBB65535": {"DB65535.DBB65535"},
	"DB10.DBD4":        {"Db10.dbD4"},
	"M10.3":            {"M10.3", "M 10.3", "MX10.3", "%m10.3"},
	"MW10":             {"%MW10", "% MW 10", "MW010"},
	"IB0":              {"IB0", "EB0"},
	"I0.1":             {"I0.1", "E0.1", "%IX0.1"},
	"QW4":              {"QW4", "AW4"},
	"QD8":              {"ad 8"},
	"C5":               {"C5", "Z5", "z 5"},
	"T3":               {"T3", "%t3"},
}

var badAddresses = map[string]string{
	"":                       "write it like DB1.DBW0",
	"Motor_On":               "write it like DB1.DBW0",
	"MB-1":                   "write it like DB1.DBW0",
	"MB1 0":                  "a space stands between two numbers",
	"M10.8":                  "bits are numbered 0 to 7; did you mean M11.0?",
	"M10.800":                "bits are numbered 0 to 7",
	"M10,3":                  "did you mean M10.3?",
	"M10":                    "write M10.0 for a bit, MB10 for a byte, MW10 for a word or MD10 for a double word",
	"MX10":                   "the bit number is missing; did you mean M10.0?",
	"MW10.3":                 "a word has no bit number; write MW10 for all of it or M10.3 for a bit",
	"MW10.12":                "name a bit 0 to 7 of one byte",
	"MB65536":                "no area goes beyond 65535",
	"MB99999999999999999999": "no area goes beyond 65535",
	"DB1.W0":                 "did you mean DB1.DBW0?",
	"DB1,REAL4":              "did you mean DB1.DBD4?",
	"DB1.0.3":                "did you mean DB1.DBX0.3?",
	"DB1 DBW0":               "a dot follows the block; did you mean DB1.DBW0?",
	"DB1.DB4":                "the width is missing",
	"DB1.DBQ0":               "after DB1 comes DBX (bit)",
	"DB1.DBX0":               "did you mean DB1.DBX0.0?",
	"DB0.DBW0":               "numbered 1 to 65535",
	"DB65536.DBW0":           "numbered 1 to 65535",
	"DB10":                   "such as DB10.DBB0",
	"DBW4":                   "such as DB1.DBW4",
	"PEW256":                 "the process image is EW256",
	"T3.1":                   "a timer has only a number; did you mean T3?",
	"ZW5":                    "did you mean C5?",
	"M\x1b[2J":               `"M\x1b[2J"`,
	strings.Repeat("x", 999): `xxx"...: write it`,
}

func TestSpellingsOfOneAddressAreEqual(t *testing.T) {
	for canonical, texts := range spellings {
		for _, text := range texts {
			if got := addr(t, text); got.String() != canonical || got != addr(t, canonical) {
				t.Errorf("%q is %#v, want %s", text, got, canonical)
			}
		}
	}
}

func TestAddressParts(t *testing.T) {
	type location = plcmodel.Location
	for _, tc := range []struct {
		text      string
		at        location
		bit, size int
		isBit     bool
		start     string
	}{
		{"DB7.DBX4.3", location{Area: plcmodel.DB, DB: 7, Offset: 4}, 3, 1, true, "DB7.DBB4"},
		{"MB10", location{Area: plcmodel.M, Offset: 10}, 0, 1, false, "MB10"},
		{"EW2", location{Area: plcmodel.I, Offset: 2}, 0, 2, false, "IB2"},
		{"AD8", location{Area: plcmodel.Q, Offset: 8}, 0, 4, false, "QB8"},
		{"Z5", location{Area: plcmodel.C, Offset: 5}, 0, 2, false, "C5"},
	} {
		a := addr(t, tc.text)
		if a.Location != tc.at || a.Bit != tc.bit || a.Size() != tc.size || a.IsBit() != tc.isBit || a.Location.String() != tc.start {
			t.Errorf("%s is %#v", tc.text, a)
		}
	}
}

func TestBadAddressNamesTheFix(t *testing.T) {
	for text, want := range badAddresses {
		_, err := plcmodel.ParseAddress(text)
		wantError(t, text, err, want)
	}
}

func TestNames(t *testing.T) {
	for text, want := range map[string]string{"db": "DB", "M": "M", "e": "I", "A": "Q", "Z": "C", "t": "T"} {
		if got, err := plcmodel.ParseArea(text); err != nil || got.String() != want {
			t.Errorf("area %q is %v, %v", text, got, err)
		}
	}
	// Netlink-MPI manual 2.1.7.
	for number, name := range []string{"STOP", "START", "RUN", "UNKNOWN"} {
		if got, err := plcmodel.ParseMode(strings.ToLower(name)); err != nil || int(got) != number || got.String() != name {
			t.Errorf("mode %s is %d, %v", name, got, err)
		}
	}
	for want := plcmodel.Natural; want <= plcmodel.S5TIME; want++ {
		if got, err := plcmodel.ParseType(strings.ToLower(want.String())); err != nil || got != want {
			t.Errorf("type %v is %v, %v", want, got, err)
		}
	}
	_, err := plcmodel.ParseArea("X")
	wantError(t, "area", err, `unknown area "X"; use DB, M`)
	_, err = plcmodel.ParseMode("HALT")
	wantError(t, "mode", err, "use STOP, START, RUN or UNKNOWN")
	_, err = plcmodel.ParseType("float")
	wantError(t, "type", err, "DINT, REAL")
}

func FuzzParseAddress(f *testing.F) {
	for _, texts := range spellings {
		f.Add(texts[len(texts)-1])
	}
	for text := range badAddresses {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		a, err := plcmodel.ParseAddress(text)
		if err != nil {
			if strings.ContainsAny(err.Error(), "\n\x1b") || len(err.Error()) > 1000 {
				t.Fatalf("the error is not one short line: %q", err)
			}
			return
		}
		if again := addr(t, a.String()); again != a {
			t.Fatalf("%q is %#v, but its name parses as %#v", text, a, again)
		}
	})
}
