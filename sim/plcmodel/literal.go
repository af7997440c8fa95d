package plcmodel

import (
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

var (
	numberStart  = regexp.MustCompile(`^([-+.]?\d|[-+]\.\d|(B|W|DW|L|C|S5T|S5TIME|T)#|(TRUE|FALSE|ON|OFF)$)`)
	decimal      = regexp.MustCompile(`^(?:L#)?([-+]?\d+)$`)
	radixNumber  = regexp.MustCompile(`^(?:(B|W|DW)#)?(2#|8#|16#|0X|0B|0O)([0-9A-F]+)$`)
	realNumber   = regexp.MustCompile(`^([-+]?((\d+\.?\d*|\.\d+)(E[-+]?\d+)?|INF)|NAN)$`)
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+(MS|S|M|H)?$`)
	counterValue = regexp.MustCompile(`^C#(\d+)$`)
	timePrefix   = regexp.MustCompile(`^(S5TIME|S5T|T)#`)

	radixes    = map[string]int{"2#": 2, "0B": 2, "8#": 8, "0O": 8, "16#": 16, "0X": 16}
	prefixBits = map[string]int{"B": 8, "W": 16, "DW": 32, "": 32}
	truths     = map[string]bool{"TRUE": true, "ON": true, "FALSE": false, "OFF": false}

	errNoLiteral = errors.New("is not a number")
)

// startsLikeNumber keeps a mistyped number, or a truth value that was meant for
// a bit, from being written as a STRING over the bytes that follow.
func startsLikeNumber(text string) bool { return numberStart.MatchString(keyword(text)) }

// parseLiteral reads a truth value, a number or a time. Unlike in Go, a leading
// zero does not make a number octal.
func parseLiteral(text string) (any, error) {
	word := strings.ReplaceAll(keyword(text), "_", "")
	if truth, ok := truths[word]; ok {
		return truth, nil
	}
	if m := decimal.FindStringSubmatch(word); m != nil {
		n, err := parseFloat(m[1])
		return integer(n), err
	}
	if m := counterValue.FindStringSubmatch(word); m != nil {
		n, err := parseFloat(m[1])
		return count(n), err
	}
	if m := radixNumber.FindStringSubmatch(word); m != nil {
		return parseRadix(text, m[3], radixes[m[2]], prefixBits[m[1]])
	}
	if realNumber.MatchString(word) {
		n, err := parseFloat(word)
		return fraction(n), err
	}
	if decimalComma.MatchString(word) {
		return nil, fmt.Errorf("%s has a comma; for a fraction write %s", quote(text), quote(strings.Replace(text, ",", ".", 1)))
	}
	if d, err := time.ParseDuration(strings.ToLower(timePrefix.ReplaceAllString(word, ""))); err == nil {
		return d, nil
	}
	return nil, fmt.Errorf("%s %w", quote(text), errNoLiteral)
}

// parseFloat takes text that is known to be well formed.
func parseFloat(text string) (float64, error) {
	n, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is too large for any type", quote(text))
	}
	return n, nil
}

func parseRadix(text, digits string, radix, bits int) (any, error) {
	n, err := strconv.ParseUint(digits, radix, bits)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return nil, fmt.Errorf("%s does not fit in %d bits", quote(text), bits)
	case err != nil:
		return nil, fmt.Errorf("%s has a digit that base %d does not have", quote(text), radix)
	}
	return integer(n), nil
}

// parseHexBytes reads pairs of hex digits, in groups that may each start with 0x or 16#.
func parseHexBytes(text string) ([]byte, error) {
	separates := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",:-", r) }
	var data []byte
	for _, group := range strings.FieldsFunc(text, separates) {
		digits := strings.TrimPrefix(strings.TrimPrefix(strings.ToUpper(group), "0X"), "16#")
		bytes, err := hex.DecodeString(digits)
		if err != nil || len(bytes) == 0 {
			return nil, fmt.Errorf(`%s is not hex with two digits for each byte, such as "01 02 FF"`, quote(group))
		}
		data = append(data, bytes...)
	}
	return data, nil
}
