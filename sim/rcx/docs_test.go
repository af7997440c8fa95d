package rcx

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestThePacketTableIsTheDispatchTable(t *testing.T) {
	page, err := os.ReadFile("../../docs/packets.md")
	if err != nil {
		t.Fatal(err)
	}
	listed := regexp.MustCompile("(?m)^\\| 0x[0-9A-F]{4} \\| `\\w+` \\| \\w+ \\| [^|]+ \\|").FindAllString(string(page), -1)
	var served []string
	for cmd, s := range services {
		to := map[[2]bool]string{{true, false}: "system", {false, true}: "channel", {true, true}: "both"}[[2]bool{s.system != nil, s.channel != nil}]
		length := fmt.Sprint(s.min)
		if s.max == anyLength {
			length += " or more"
		} else if s.max != s.min {
			length += fmt.Sprint(" to ", s.max)
		}
		served = append(served, fmt.Sprintf("| 0x%04X | `%s` | %s | %s |", uint32(cmd), cmd, to, length))
	}
	slices.Sort(served)
	if diff := cmp.Diff(served, listed); diff != "" {
		t.Errorf("docs/packets.md (-served +listed):\n%s", diff)
	}
}
