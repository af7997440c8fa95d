package s7

import (
	"maps"

	"github.com/netx-sim/netx-sim/internal/codename"
)

// ErrorNames returns the names of both kinds of failure. One below 0xFF is an [ItemCode].
func ErrorNames() map[Error]string {
	names := maps.Clone(errorNames)
	for code, name := range itemCodeNames {
		names[Error(code)] = name
	}
	delete(names, 0)
	delete(names, Error(Success))
	return names
}

// ParseError reads a number or one of [ErrorNames].
func ParseError(text string) (Error, error) { return codename.Parse("S7 error", text, ErrorNames()) }
