package scenario

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestDriveMistakesGetLineAndCause(t *testing.T) {
	const own = `[[drive]]|[[drive.parameter]]|idn = "P-0-0001"|`
	var manyLines strings.Builder
	for i := range 65 {
		fmt.Fprintf(&manyLines, `[[drive]]|line = "l%d"|`, i)
	}
	for _, c := range []struct {
		file string
		line int
		text string
	}{
		{`[[drive]]|address = 127`, 2, `it must be 0 to 126`},
		{`[[drive]]|[[drive]]|address = 1`, 3, `has a drive 1 already`},
		{`[[drive]]|via = [2]`, 2, `no such drive comes before`},
		{`[[drive]]|phase = 3|[[drive]]|via = [1]`, 2, `it must be 2 or 4`},
		{`[[drive]]|line = "a b"`, 2, `a name has up to 32`},
		{manyLines.String(), 130, `the limit is 64`},
		{`[[drive]]|firmware = "Süd"`, 2, `printable ASCII`},
		{`[[drive]]|[drive.parameters]|S-0-0044 = 2|X-0-0001 = 1`, 4, `"X-0-0001" is no IDN`},
		{`[[drive]]|[drive.parameters]|S-0-0044 = 2|s-0-44 = 1`, 4, `are the same parameter`},
		{`[[drive]]|parameters.S-0-0044 = 65536`, 2, `S-0-0044: 65536 does not fit`},
		{`[[drive]]|parameters.S-0-0036 = 1.5`, 2, `counts steps of 0.0001`},
		{`[[drive]]|parameters.S-0-0099 = 3`, 2, `only a master can start`},
		{`[[drive]]|parameters.P-0-0001 = true`, 2, `takes one number`},
		{`[[drive]]|[[drive.parameter]]`, 2, `is no IDN`},
		{own + `[[drive.parameter]]|idn = "P-0-1"`, 5, `P-0-0001 is defined twice`},
		{own + `size = 1`, 4, `only a list`},
		{own + `type = "float"|size = 2`, 5, `4 or 8`},
		{own + `min = 2|max = 1`, 5, `below min`},
		{own + `max = 1|value = 2`, 5, `above the maximum, which is 1`},
		{own + `max_length = 1|value = [1, 2]`, 5, `2 entries, but there is room for 1`},
		{own + `max_length = 20000`, 4, `a list holds 16383`},
		{own + `fails = true`, 4, `goes with type = "command"`},
		{own + `protected = [0]`, 4, `2, 3 or 4`},
		{`[[drive]]|line = "press"|[device.channel.sis]|line = "perss"`, 4, `did you mean "press"?`},
		{`[[fault]]|on = "sis"|error = "BUSSY"`, 3, `did you mean "BUSY"?`},
	} {
		_, err := Parse("f", []byte(strings.ReplaceAll(c.file, "|", "\n")))
		if got := fmt.Sprint(err); !strings.HasPrefix(got, fmt.Sprintf("f:%d: ", c.line)) || !strings.Contains(got, c.text) || strings.Contains(got, "\n") {
			t.Errorf("%.80s\n got %s\nwant only line %d with %s", c.file, got, c.line, c.text)
		}
	}
}

func TestExamplesOfTheSISPageSurviveWritingAndReading(t *testing.T) {
	page, err := os.ReadFile("../../docs/sis.md")
	if err != nil {
		t.Fatal(err)
	}
	examples := regexp.MustCompile("(?s)```toml\r?\n(.*?)```").FindAllStringSubmatch(string(page), -1)
	if len(examples) == 0 {
		t.Fatal("no examples found")
	}
	for _, example := range examples {
		resolved := resolveText(t, example[1])
		text, err := resolved.TOML()
		if err != nil {
			t.Fatal(err)
		}
		same(t, "the drives", resolved.Drives, resolveText(t, text).Drives)
	}
}
