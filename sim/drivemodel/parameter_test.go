package drivemodel

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/sistest"
	"github.com/netx-sim/netx-sim/sim/sis"
)

func TestKnownConversation(t *testing.T) {
	b := newBench(t, Config{Values: map[string]any{"P-0-4006": []int{100000, 0}}}, Config{Address: new(5), Via: []int{1}})
	for _, e := range sistest.Conversation() {
		command, _ := sis.Parse(hex(e.Command))
		if got, _ := b.port.Serve(command).MarshalBinary(); !bytes.Equal(got, hex(e.Reaction)) {
			t.Errorf("%s: got % X, want %s", e.Name, got, e.Reaction)
		}
	}
	b.want("S-0-0044", int64(0x42))
	b.want("P-0-4006", numbers(100000, 7))
}

func own() Config {
	return Config{Parameters: []Parameter{
		{IDN: "P-0-0001", Name: "Gain", Unit: "%", Size: 2, Decimals: 1, Min: -5, Max: 300, Value: 7},
		{IDN: "P-0-0002", Type: "float"},
		{IDN: "P-0-0003", Type: "unsigned", Size: 2, MaxLength: 4, Max: 100, Value: []int{1, 2}},
		{IDN: "P-0-0004", MaxLength: 2, Value: []int{5}},
	}}
}

func TestElements(t *testing.T) {
	newBench(t, own()).talk(`
		10 14 01 00 01 80 > 00 14 01 04 00 04 00 47 61 69 6E
		10 1C 01 00 01 80 > 00 1C 01 01 00 21 01
		10 24 01 00 01 80 > 00 24 01 01 00 01 00 25
		10 2C 01 00 01 80 > 00 2C 01 FB FF
		10 34 01 00 01 80 > 00 34 01 2C 01
		80 3C 01 00 01 80 > 00 3C 01 07 00
		10 14 01 00 02 80 > 01 14 01 01 20  # no name
		10 24 01 00 02 80 > 01 24 01 01 40  # no unit
		10 2C 01 00 02 80 > 01 2C 01 01 50  # no minimum
		10 34 01 00 02 80 > 01 34 01 01 60  # no maximum
		10 04 01 00 01 80 > 01 04 01 09 00  # element 0
		10 0C 01 00 01 80 > 01 0C 01 09 10  # element 1 cannot be read
		10 3C 01 02 42 00 > 01 3C 01 01 10  # C-0-0066 is a control's
		10 3C 01 00 01    > F1 3C 01
		1F 0C 01 00 01 80 01 80 > 00 0C 01 00 00  # data status, with the IDN again
		1F 0C 01 00 01 80 02 80 > 01 0C 01 09 10
		1F 14 01 00 01 80 00 00 > 01 14 01 04 20
		1F 34 01 00 01 80 00 00 > 01 34 01 04 60`)
}

func TestWrites(t *testing.T) {
	b := newBench(t, own())
	b.talk(`
		8F 3C 01 00 01 80 FB FF       > 00 3C 01
		1F 3C 01 00 01 80 FA FF       > 01 3C 01 06 70
		1F 3C 01 00 01 80 2D 01       > 01 3C 01 07 70
		1F 3C 01 00 01 80 01          > 01 3C 01 02 70
		1F 3C 01 00 01 80 01 00 00    > 01 3C 01 03 70
		1F 3C 01 00 02 80 00 00 C0 7F > 01 3C 01 08 70  # NaN
		1F 3C 01 00 28 00 00 00 00 00 > 01 3C 01 04 70  # an actual value
		1F 3C 01 00 20 00 3B 00       > 01 3C 01 05 70  # not in phase 4
		1F 3C 01 00 03 80 06 00 00 00 09 00 08 00 07 00 > 00 3C 01
		1F 3C 01 00 03 80 04 00 08 00 01 00             > 01 3C 01 02 70
		1F 3C 01 00 03 80 0A 00 0A 00 01 00             > 01 3C 01 03 70  # past the largest length
		1F 3C 01 00 03 80 04 00 08 00 01 00 65 00       > 01 3C 01 07 70
		10 3C 01 00 03 80 > 00 3C 01 06 00 08 00 09 00 08 00 07 00`)
	b.want("P-0-0001", int64(-5))
}

func TestSegments(t *testing.T) {
	b := newBench(t, own())
	b.talk(`
		11 3C 01 00 03 80 00 00 04 00 > 00 3C 01 04 00 08 00  # the two lengths
		11 3C 01 00 03 80 06 00 08 00 > 00 3C 01 02 00        # ends with the list
		81 3C 01 00 03 80 04 00 02 00 > 00 3C 01 01 00 02 00  # two words
		11 3C 01 00 03 80 08 00 02 00 > 01 3C 01 0F 70
		11 3C 01 00 04 80 06 00 02 00 > 01 3C 01 0F 70        # inside an entry
		11 3C 01 00 01 80 00 00 02 00 > 01 3C 01 0F 70        # no list
		11 3C 01 00 A6 8F 04 00 F0 00 > 01 3C 01 03 70        # more than a telegram holds
		1E 3C 01 00 03 80 0A 00 02 00 03 00 > 01 3C 01 0F 70  # would leave a hole
		8E 3C 01 00 03 80 08 00 01 00 03 00 > 01 3C 01 0E 70
		1E 3C 01 00 03 80 08 00 02 00 03 00 > 00 3C 01
		8E 3C 01 00 03 80 04 00 01 00 09 00 > 00 3C 01
		1E 3C 01 00 03 80 04 00 02 00 65 00 > 01 3C 01 07 70
		1E 3C 01 00 03 80 04 00 04 00 01 00 > 01 3C 01 02 70
		1E 38 01 00 03 80 04 00 02 00 01 00 > F1 38 01
		1E 3C 01 00 03 80 00 00 04 00 0A 00 08 00 > 01 3C 01 03 70`)
	b.want("P-0-0003", numbers(9, 2, 3))
	b.talk(`
		1E 3C 01 00 03 80 00 00 04 00 02 00 08 00 > 00 3C 01
		1E 3C 01 00 03 80 00 00 04 00 08 00 FF FF > 00 3C 01
		10 3C 01 00 03 80 > 00 3C 01 08 00 08 00 09 00 00 00 00 00 00 00`)
}

func TestValuesOfAScenario(t *testing.T) {
	b := newBench(t, Config{
		Values:     map[string]any{"S-0-0040": 123, "P-1-0001": 5, "P-1-0002": "hi", "P-1-0003": []any{1, 2.5}},
		Parameters: []Parameter{{IDN: "P-1-0004", Min: 10}},
	})
	b.talk(`
		10 3C 01 00 28 00 > 00 3C 01 7B 00 00 00
		10 3C 01 00 01 90 > 00 3C 01 05 00 00 00
		10 3C 01 00 02 90 > 00 3C 01 02 00 00 01 68 69`)
	b.want("P-1-0003", []any{1.0, 2.5})
	b.want("P-1-0004", int64(10))
	if _, err := b.Get("S-0-4000"); !errors.Is(err, sis.NoIDN) {
		t.Errorf("got %v", err)
	}
	if err := b.Set("S-0-0265", 5); err == nil || !strings.Contains(err.Error(), "above the maximum, which is 4") {
		t.Errorf("got %v", err)
	}
	if list, _ := b.Get("S-0-0017"); len(list.([]any)) != len(b.IDNs()) || list.([]any)[0] != "S-0-0011" {
		t.Errorf("the list of IDNs is %v", list)
	}
}
