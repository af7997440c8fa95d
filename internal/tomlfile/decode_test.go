package tomlfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

type plant struct {
	Seed    int64    `toml:"seed"`
	Title   string   `toml:"title"`
	Devices []device `toml:"device" maxlen:"3"`
	Hidden  int      `toml:"-"`
}

type device struct {
	Model   string         `toml:"model" oneof:"netlink cifX"`
	Station *int           `toml:"station" min:"0" max:"126"`
	Count   int            `toml:"count" min:"1"`
	Baud    int            `toml:"baud" oneof:"9600 12000000"`
	Rev     uint8          `toml:"hw_revision"`
	Chance  float64        `toml:"chance" min:"0" max:"1"`
	Drop    bool           `toml:"drop"`
	Error   string         `toml:"error" accept:"integer"`
	Built   string         `toml:"built" accept:"date"`
	Options []uint16       `toml:"options"`
	DB      map[int]int    `toml:"db" min:"1"`
	Modes   map[int]string `toml:"modes" oneof:"RUN STOP"`
	Values  map[string]any `toml:"values"`
	Bus     struct {
		Links int `toml:"links"`
	} `toml:"bus"`
	Timing
}

type Timing struct {
	Delay time.Duration `toml:"delay" min:"0s" max:"24h"`
}

func decode(text string) (plant, error) {
	var p plant
	doc, err := Parse("plant.toml", []byte(text))
	if err != nil {
		return p, err
	}
	return p, doc.Decode(&p)
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || err.Error() != want {
		t.Errorf("error:\n got %v\nwant %s", err, want)
	}
}

func TestDecodeEveryKindOfField(t *testing.T) {
	got, err := decode(`
SEED = -1_000
[[Device]]
model = "CIFX"
station = 0
baud = 12_000_000
hw_revision = 0xFF
chance = 1
drop = true
error = 0x11
built = 2012-03-08
options = [1, 0b10]
db = { 1 = 256, 10 = 4 }
modes.2 = "stop"
delay = "1.5 MIN"
[device.values]
DB1.dbw0 = 5
"m1.0" = [true, 2.5, "x"]
[[DEVICE.bus]]
links = 4
[[device]]
`)
	if err != nil {
		t.Fatal(err)
	}
	first := device{
		Model: "cifX", Station: new(0), Baud: 12000000, Rev: 255, Chance: 1, Drop: true,
		Error: "17", Built: "2012-03-08", Options: []uint16{1, 2},
		DB: map[int]int{1: 256, 10: 4}, Modes: map[int]string{2: "STOP"},
		Values: map[string]any{"DB1": map[string]any{"dbw0": int64(5)}, "m1.0": []any{true, 2.5, "x"}},
		Timing: Timing{90 * time.Second},
	}
	first.Bus.Links = 4
	if diff := cmp.Diff(plant{Seed: -1000, Devices: []device{first, {}}}, got); diff != "" {
		t.Error(diff)
	}
}

func TestDecodeNamesCauseAndFix(t *testing.T) {
	for line, want := range map[string]string{
		`mdoel = "netlink"`:       `unknown key "mdoel"; did you mean "model"?`,
		`hwRevision = 1`:          `unknown key "hwRevision"; did you mean "hw_revision"?`,
		`links = 1`:               `unknown key "links"; it belongs in [device.bus]`,
		`linsk = 1`:               `unknown key "linsk"; did you mean "links", which belongs in [device.bus]?`,
		`seed = 1`:                `unknown key "seed"; it belongs at the top, before the first table`,
		`bus = { delay = "1s" }`:  `unknown key "delay"; it belongs in [[device]]`,
		`bus = { "\u001b" = 1 }`:  `unknown key "\x1b"; here you can use links`,
		`model = "netlnik"`:       `model is "netlnik"; it must be "netlink" or "cifX"; did you mean "netlink"?`,
		`model = ""`:              `model is ""; it must be "netlink" or "cifX"`,
		`model = 1`:               `model must be "netlink" or "cifX", not 1`,
		`station = 127`:           `station is 127; it must be 0 to 126`,
		`station = "2"`:           `station must be a whole number, not the text "2"; remove the quotes`,
		`count = 0`:               `count is 0; it must be at least 1`,
		`count = 1.000`:           `count must be a whole number, not 1.0`,
		`baud = 9601`:             `baud is 9601; it must be 9600 or 12000000`,
		`hw_revision = 256`:       `hw_revision is 256; it must be 0 to 255`,
		`options = [1, -1]`:       `options[1] is -1; it must be 0 to 65535`,
		`options = 1`:             `options must be a list in square brackets, not 1`,
		`chance = nan`:            `chance is nan, which is not a number`,
		`chance = inf`:            `chance is +Inf; it must be 0 to 1`,
		`chance = "50%"`:          `chance must be a number, not the text "50%"`,
		`values = { a = [nan] }`:  `values.a is nan, which is not a number`,
		`drop = "true"`:           `drop must be true or false, without quotes, not the text "true"`,
		`error = 1.5`:             `error must be text in quotes, not 1.5`,
		`error = 2012-03-08`:      `error must be text in quotes, not 2012-03-08`,
		`delay = 250`:             `delay needs a unit; write "250ms" or "250s"`,
		`delay = "2.5"`:           `delay needs a unit; write "2.5ms" or "2.5s"`,
		`delay = "2,5s"`:          `delay takes a decimal point, not a comma; write "2.5s"`,
		`delay = "1 5s"`:          `delay must be a duration such as "250ms", "1.5s", "3m" or "1h30m", not the text "1 5s"`,
		`delay = "25h"`:           `delay is 25h0m0s; it must be 0s to 24h`,
		`db = 256`:                `db must be a table such as { 1 = ... }, not 256`,
		`db = { 1 = 0 }`:          `db.1 is 0; it must be at least 1`,
		`db = { DB7 = 1 }`:        `the keys of db are whole numbers, and "DB7" is not; did you mean 7?`,
		`db = { 1 = 2, 01 = 2 }`:  `db has the key 1 twice; remove one of the two`,
		`bus = {links=1,LINKS=2}`: `"links" and "LINKS" are the same key; remove one of the two`,
	} {
		t.Run(line, func(t *testing.T) {
			_, err := decode("[[device]]\n" + line)
			wantError(t, err, "plant.toml:2: "+want)
		})
	}
}

func TestDecodeShapesOfTables(t *testing.T) {
	for text, want := range map[string]string{
		`device = "gw1"`:                  `1: device must be a table, not the text "gw1"; start each one with the header [[device]]`,
		"[[device.bus]]\n[[device.bus]]":  `1: there can be only one bus table here; join them`,
		strings.Repeat("[[device]]\n", 5): `4: device has 5 entries; the limit is 3`,
		"hidden = 1":                      `1: unknown key "hidden"; here you can use seed, title or device`,
	} {
		_, err := decode(text)
		wantError(t, err, "plant.toml:"+want)
	}
}

func TestValidatorJoinsTheReport(t *testing.T) {
	doc, err := Parse("plant.toml", []byte(`[[device]]
cuont = 2
[[device]]
station = 300
[device.values]
"DB1.DBW0" = 1
DB1.DBW2 = 2
`))
	if err != nil {
		t.Fatal(err)
	}
	r := NewReport(doc)
	r.Addf(Path{"device", 1, "values", "DB1", "DBW2"}, "dotted")
	r.Decode(&plant{})
	r.Addf(Path{"device", 1, "values", "DB1.DBW0"}, "quoted")
	r.Addf(Path{"device", 1, "model"}, "left out")
	r.Addf(Path{"device", 1, "station"}, "a consequence")
	r.Addf(Path{"seed"}, "nowhere")
	wantError(t, r.Err(), `plant.toml: seed: nowhere
plant.toml:2: unknown key "cuont"; did you mean "count"?
plant.toml:3: left out
plant.toml:4: station is 300; it must be 0 to 126
plant.toml:6: quoted
plant.toml:7: dotted`)

	for _, path := range []Path{{"device"}, {"device", 0, "count"}, {"device", 1, "station", "below"}} {
		if !r.Failed(path) {
			t.Errorf("%v has not failed", path)
		}
	}
	if path := (Path{"device", 0, "station"}); r.Failed(path) {
		t.Errorf("%v has failed", path)
	}
}

func TestProblemsAreCapped(t *testing.T) {
	var text strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&text, "x%d = 1\n", i)
	}
	_, err := decode(text.String())
	var list *Error
	if !errors.As(err, &list) || len(list.Problems) != 20 || list.Problems[19].Line != 20 ||
		!strings.HasSuffix(err.Error(), "\nand at least 180 more") {
		t.Errorf("got %v", err)
	}
}

func TestFromMapDecodesJSON(t *testing.T) {
	const body = `{"title": null, "device": {"Station": 2, "error": 17, "db": {"1": 8}, "delay": "1s", "values": {"a": 5, "b": 5.0}}}`
	for _, useNumber := range []bool{false, true} {
		var tree map[string]any
		dec := json.NewDecoder(strings.NewReader(body))
		want := device{Station: new(2), Error: "17", DB: map[int]int{1: 8}, Timing: Timing{time.Second},
			Values: map[string]any{"a": 5.0, "b": 5.0}}
		if useNumber {
			dec.UseNumber()
			want.Values["a"] = int64(5)
		}
		if err := dec.Decode(&tree); err != nil {
			t.Fatal(err)
		}
		var got plant
		doc, err := FromMap(tree)
		if err != nil {
			t.Fatal(err)
		}
		if err := doc.Decode(&got); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(plant{Devices: []device{want}}, got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestFromMapReportsPaths(t *testing.T) {
	doc, err := FromMap(map[string]any{"device": []any{map[string]any{"count": 1.5}}})
	if err != nil {
		t.Fatal(err)
	}
	wantError(t, doc.Decode(&plant{}), "device[0].count: count must be a whole number, not 1.5")

	_, err = FromMap(map[string]any{"a.b": []any{nil}})
	wantError(t, err, `"a.b"[0]: a list cannot hold null`)

	loop := map[string]any{}
	loop["a"], loop["b"] = loop, loop
	_, err = FromMap(loop)
	wantError(t, err, "a: tables and lists nest deeper than the limit of 32 levels")
}

func TestCheck(t *testing.T) {
	good := plant{Devices: []device{{}, {Model: "NetLink", Station: new(0), Modes: map[int]string{1: "run"}}}}
	if err := Check(&good); err != nil {
		t.Fatal(err)
	}
	if d := good.Devices[1]; d.Model != "netlink" || d.Modes[1] != "RUN" {
		t.Errorf("words were not respelled: %+v", d)
	}

	bad := plant{Devices: []device{{Count: -1, Chance: math.NaN(), DB: map[int]int{10: 0, 9: 0}, Timing: Timing{-time.Second}}}}
	wantError(t, Check(&bad), `device[0].count: count is -1; it must be at least 1
device[0].chance: chance is nan, which is not a number
device[0].db.9: db.9 is 0; it must be at least 1
device[0].db.10: db.10 is 0; it must be at least 1
device[0].delay: delay is -1s; it must be 0s to 24h`)
	wantError(t, Check(&plant{Devices: make([]device, 4)}), "device[3]: device has 4 entries; the limit is 3")
}
