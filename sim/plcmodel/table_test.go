package plcmodel_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/pelletier/go-toml/v2"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

const valuesTOML = `
"DB1.DBW0" = 1234
DB1.DBW2 = -5
DB1.DBD4 = 3.0
DB1.DBD8 = { type = "REAL", value = 3 }
DB1.DBB20 = { type = "STRING", value = "hi", length = 4 }
DB1.DBB30 = "abc"
DB1.DBX0.3 = true
M10.3 = false
MB10 = [255, 0, 1]
"%aw 4" = "W#16#1F"
Z5 = 123
T3 = "2.5s"
`

const valuesJSON = `{"DB1.DBW0": 1234, "M10.3": false, "MB10": [255, 0, 1], "%aw 4": "W#16#1F", "Z5": 123, "T3": "2.5s",
	"DB1": {"DBW2": -5, "DBD4": 3.0, "DBD8": {"type": "real", "value": 3}, "DBB20": {"value": "hi", "length": 4},
		"DBB30": "abc", "DBX0.3": true}}`

func fromTOML(tb testing.TB, text string) map[string]any {
	tb.Helper()
	var table map[string]any
	if err := toml.Unmarshal([]byte(text), &table); err != nil {
		tb.Fatal(err)
	}
	return table
}

func fromJSON(text string) (table map[string]any, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	err = decoder.Decode(&table)
	return table, err
}

func valueErrors(tb testing.TB, err error) []*plcmodel.ValueError {
	tb.Helper()
	var joined interface{ Unwrap() []error }
	if !errors.As(err, &joined) {
		tb.Fatalf("got %v, want joined errors", err)
	}
	var all []*plcmodel.ValueError
	for _, one := range joined.Unwrap() {
		var bad *plcmodel.ValueError
		if !errors.As(one, &bad) {
			tb.Fatalf("%v is no ValueError", one)
		}
		all = append(all, bad)
	}
	return all
}

func TestParseValuesFromEveryDecoder(t *testing.T) {
	want := []string{
		"DB1.DBB20 04 02 68 69 00 00", "DB1.DBB30 03 03 61 62 63", "DB1.DBD4 40 40 00 00", "DB1.DBD8 40 40 00 00",
		"MB10 FF 00 01", "DB1.DBW0 04 D2", "DB1.DBW2 FF FB", "QW4 00 1F", "C5 01 23", "T3 02 50", "DB1.DBX0.3 01", "M10.3 00",
	}
	decodedJSON, err := fromJSON(valuesJSON)
	if err != nil {
		t.Fatal(err)
	}
	for name, table := range map[string]map[string]any{"TOML": fromTOML(t, valuesTOML), "JSON": decodedJSON, "Go": {
		"DB1.DBW0": uint16(1234), "DB1.DBW2": -5, "DB1.DBD4": float32(3), "DB1.DBD8": "3.0", "DB1.DBB30": "abc",
		"DB1.DBB20": []int{4, 2, 'h', 'i', 0, 0}, "DB1.DBX0.3": 1, "M10.3": false, "MB10": []byte{255, 0, 1},
		"QW4": 31, "C5": 123, "T3": 2500 * time.Millisecond,
	}} {
		values, err := plcmodel.ParseValues(table)
		var got []string
		for _, v := range values {
			got = append(got, fmt.Sprintf("%v % X", v.Address, v.Data))
		}
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestSmallerValueRefinesLargerOne(t *testing.T) {
	values, err := plcmodel.ParseValues(fromTOML(t, "M0.0 = false\nMB0 = [255, 255, 255, 255]\nMB1 = 1\nMW1 = 0x0203"))
	r := newRig(t, config())
	if err := errors.Join(err, r.Set(values...)); err != nil {
		t.Fatal(err)
	}
	if got := r.hex("MB0", 4); got != "FE 01 03 FF" {
		t.Errorf("got %s", got)
	}
}

var badEntries = []struct{ toml, path, want string }{
	{`M10.8 = true`, "M10/8", "did you mean M11.0?"},
	{`"M10.8" = true`, "M10.8", "did you mean M11.0?"},
	{`MW10.3 = true`, "MW10/3", "a word has no bit number"},
	{`DB1.W0 = 1`, "DB1/W0", "did you mean DB1.DBW0?"},
	{`DB1.DBX0.3.4 = true`, "DB1/DBX0/3/4", `unknown key "4"`},
	{`DB1 = [1, 2]`, "DB1", "such as DB1.DBB0"},
	{`M10 = { value = 1 }`, "M10", "the width is missing"},
	{`DB1.DBW0 = 70000`, "DB1/DBW0", "0 to 65535"},
	{`MW0 = 1.5`, "MW0", "did you mean MD0?"},
	{`MW0 = true`, "MW0", "did you mean M0.0?"},
	{`MW0 = [1, 2]`, "MW0", "did you mean MB0?"},
	{`C0 = [1, 2]`, "C0", "not an array"},
	{`T0 = 2.5`, "T0", "a time with its unit"},
	{`MB0 = [1, 256]`, "MB0", "item 2 of the array"},
	{`MB0 = [[1]]`, "MB0", "item 1 of the array"},
	{`MB0 = []`, "MB0", "no bytes"},
	{`MD0 = 2020-01-01`, "MD0", "a value is true, false"},
	{`MW0 = {}`, "MW0", `"value" is missing`},
	{`MW0 = { valeu = 1 }`, "MW0/valeu", "use type, value or length"},
	{`MW0 = { type = "INT", value = 1, unit = "m" }`, "MW0/unit", `unknown key "unit"`},
	{`MW0 = { type = "SHORT", value = 1 }`, "MW0/type", `unknown type "SHORT"`},
	{`MW0 = { type = 3, value = 1 }`, "MW0/type", "a name in quotes"},
	{`MW0 = { type = "REAL", value = 1 }`, "MW0/type", "did you mean MD0?"},
	{`MW0 = { type = "INT", value = 40000 }`, "MW0/value", "-32768 to 32767"},
	{`MB0 = { type = "STRING", value = 1 }`, "MB0/value", "text in quotes"},
	{`MW0 = { value = 1, length = 2 }`, "MW0/length", "only a STRING"},
	{`MB0 = { value = "abc", length = 2 }`, "MB0/length", "has 3 characters, but length is 2"},
	{`MB0 = { value = "abc", length = 255 }`, "MB0/length", "0 to 254"},
	{"EB0 = 1\nIB0 = 1", "IB0", `IB0 is given twice, also as "EB0"`},
	{"M1.2 = true\n\"M1.2\" = true", "M1.2", "given twice"},
}

func TestBadEntryTellsItsKeys(t *testing.T) {
	for _, tc := range badEntries {
		_, err := plcmodel.ParseValues(fromTOML(t, tc.toml))
		bad := valueErrors(t, err)
		if len(bad) != 1 || strings.Join(bad[0].Path, "/") != tc.path {
			t.Errorf("%s: got %v, want one error at %s", tc.toml, err, tc.path)
		}
		wantError(t, tc.toml, bad[0].Unwrap(), tc.want)
	}
}

func TestEveryBadEntryIsReportedAndTheGoodOnesKept(t *testing.T) {
	values, err := plcmodel.ParseValues(fromTOML(t, "DB1.DBX0.9 = true\nDB1.DBX0.1 = true\nDB1.DBX0.2 = 7\nC1 = -1"))
	if bad := valueErrors(t, err); len(bad) != 3 {
		t.Errorf("got %v, want three errors", err)
	}
	if len(values) != 1 || !slices.Equal(values[0].Path, []string{"DB1", "DBX0", "1"}) {
		t.Errorf("got %+v", values)
	}
}

func FuzzParseValues(f *testing.F) {
	f.Add(valuesTOML)
	f.Add(valuesJSON)
	f.Add(`{"MB0": null, "MB1": [null], "MB2": {"type": null, "value": 1e999}}`)
	for _, tc := range badEntries {
		f.Add(tc.toml)
	}
	f.Fuzz(func(t *testing.T, text string) {
		table, err := fromJSON(text)
		if err != nil && toml.Unmarshal([]byte(text), &table) != nil {
			return
		}
		values, err := plcmodel.ParseValues(table)
		var paths [][]string
		for _, v := range values {
			paths = append(paths, v.Path)
		}
		if err != nil {
			for _, bad := range valueErrors(t, err) {
				paths = append(paths, bad.Path)
			}
		}
		for _, path := range paths {
			inner := table
			for _, key := range path {
				entry, ok := inner[key]
				if !ok {
					t.Fatalf("the path %q is not in the table", path)
				}
				inner, _ = entry.(map[string]any)
			}
		}
	})
}
