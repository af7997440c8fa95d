package packet

import (
	"maps"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/internal/codename"
)

// ParseCmd reads a number, or a name as [Cmd.String] or the manual writes it.
func ParseCmd(text string) (Cmd, error) {
	return codename.Parse("command", strings.TrimSuffix(withoutPrefix(text, "RCX_"), "_REQ"), cmdNames)
}

// ParseStatus reads a number, or a name as [Status.String] or the manual writes it.
func ParseStatus(text string) (Status, error) {
	return codename.Parse("status", withoutPrefix(text, "RCX_E_"), statusNames)
}

// Commands returns every request and indication that has a name, in order.
func Commands() []Cmd { return slices.Sorted(maps.Keys(cmdNames)) }

// Statuses returns every status that has a name, in order.
func Statuses() []Status { return slices.Sorted(maps.Keys(statusNames)) }

func withoutPrefix(text, prefix string) string {
	if rest, found := strings.CutPrefix(strings.ToUpper(text), prefix); found {
		return rest
	}
	return text
}
