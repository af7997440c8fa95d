// Package codename reads a protocol's code as people write it: by name or by number.
package codename

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

// Code is any unsigned code.
type Code interface{ ~uint8 | ~uint16 | ~uint32 }

// Parse takes a number, or one of the names in any letter case. what stands in the error.
func Parse[T Code](what, text string, names map[T]string) (T, error) {
	word := strings.TrimSpace(text)
	if number, err := strconv.ParseUint(word, 0, 32); err == nil && uint64(T(number)) == number {
		return T(number), nil
	}
	codes := slices.Sorted(maps.Keys(names))
	known := make([]string, len(codes))
	for i, code := range codes {
		if known[i] = names[code]; strings.EqualFold(known[i], word) {
			return code, nil
		}
	}
	if likely := tomlfile.Suggest(word, known); likely != "" {
		return 0, fmt.Errorf("unknown %s %s; did you mean %q?", what, tomlfile.Quote(text), likely)
	}
	return 0, fmt.Errorf("unknown %s %s; give a number up to %#x or a name such as %s", what, tomlfile.Quote(text), uint32(^T(0)), known[len(known)/2])
}
