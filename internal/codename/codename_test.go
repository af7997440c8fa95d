package codename

import (
	"fmt"
	"testing"
)

func TestParse(t *testing.T) {
	names := map[uint8]string{1: "NO_SPACE", 2: "TOO_LATE"}
	for text, want := range map[string]string{
		" too_late": "2 <nil>", //nolint:gocritic // the space is the point
		"0xFF":      "255 <nil>",
		"NO_SPAEC":  `0 unknown code "NO_SPAEC"; did you mean "NO_SPACE"?`,
		"256":       `0 unknown code "256"; give a number up to 0xff or a name such as TOO_LATE`,
	} {
		if got := fmt.Sprint(Parse("code", text, names)); got != want {
			t.Errorf("%q: %s", text, got)
		}
	}
}
