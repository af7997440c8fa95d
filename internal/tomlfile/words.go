package tomlfile

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// maxQuoted is how many bytes of a user's text a message repeats.
const maxQuoted = 80

// Quote makes a user's text safe for a message: quoted, escaped and, if it is
// long, cut short.
func Quote(s string) string { return strconv.Quote(clip(s)) }

func clip(s string) string {
	if len(s) <= maxQuoted {
		return s
	}
	end := maxQuoted
	for end > 0 && !utf8.RuneStart(s[end]) {
		end--
	}
	return s[:end] + "..."
}

// Or joins words as in "a, b or c".
func Or(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

// Suggest returns the candidate that word is most likely a slip for, or "".
func Suggest(word string, candidates []string) string {
	best, _ := closest(word, candidates)
	return best
}

func closest(word string, candidates []string) (best string, distance int) {
	if len(word) > maxQuoted {
		return "", 0
	}
	word = skeleton(word)
	// Two swapped letters are two edits; in a very short word that leaves nothing.
	allowed := max(2, len(word)/3)
	if len(word) < 4 {
		allowed = 1
	}
	distance = allowed + 1
	for _, candidate := range candidates {
		c := skeleton(candidate)
		d := levenshtein.ComputeDistance(word, c)
		if d >= max(len(word), len(c)) {
			continue
		}
		if min(len(word), len(c)) >= 3 && (strings.HasPrefix(c, word) || strings.HasPrefix(word, c)) {
			d = min(d, allowed)
		}
		if d < distance {
			best, distance = candidate, d
		}
	}
	return best, distance
}

// skeleton drops what sets maxWrite, max-write and max_write apart.
func skeleton(word string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("_-. ", r) {
			return -1
		}
		return r
	}, strings.ToLower(word))
}
