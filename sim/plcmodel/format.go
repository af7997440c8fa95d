package plcmodel

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Format shows data, the memory from addr on, as a value of type t: numbers in
// decimal, S5TIME as "2.5s", a STRING in quotes, BYTES in hex. For a bit, data
// is its whole byte. BYTES shows all of data; other types ignore what follows
// their value.
//
// Memory that is no value of the type is shown in hex with the reason, such as
// "16#0A1F (not BCD)". It is an error if t does not suit addr or data is too short.
func Format(addr Address, t Type, data []byte) (string, error) {
	if t == Natural {
		t = addr.naturalType()
	}
	if err := t.suits(addr); err != nil {
		return "", err
	}
	if t == BYTES {
		return fmt.Sprintf("% X", data), nil
	}
	if need := bytesToShow(addr, t, data); len(data) < need {
		return "", fmt.Errorf("the %v at %v takes %s, but the data has %d", t, addr, plural(need, "byte"), len(data))
	}
	switch t {
	case BOOL:
		return strconv.FormatBool(getBit(data, addr.Bit&7) == 1), nil
	case STRING:
		return formatString(data), nil
	case S5TIME:
		return formatS5Time(data), nil
	}
	n, ok := cell{bytes: data, typ: t}.get()
	switch {
	case !ok:
		return fmt.Sprintf("16#%X (not BCD)", data[:2]), nil
	case t == REAL:
		return formatReal(n), nil
	}
	return formatNumber(n), nil
}

func bytesToShow(addr Address, t Type, data []byte) int {
	switch {
	case t != STRING:
		return addr.Size()
	case len(data) < stringHeader || !isString(data):
		return stringHeader
	}
	return stringHeader + int(data[1])
}

func isString(header []byte) bool { return header[1] <= header[0] && header[0] <= maxStringLength }

func formatString(data []byte) string {
	if !isString(data) {
		return fmt.Sprintf("% X (not a STRING: maximum length %d, length %d)", data[:stringHeader], data[0], data[1])
	}
	var text []byte
	for _, b := range data[stringHeader:][:data[1]] {
		if r := charmap.Windows1252.DecodeByte(b); r != utf8.RuneError {
			text = utf8.AppendRune(text, r)
		} else {
			text = append(text, b) // unassigned, so Quote shows it as \x81
		}
	}
	return strconv.Quote(string(text))
}

func formatS5Time(data []byte) string {
	t, ok := getS5Time(data)
	if !ok {
		return fmt.Sprintf("16#%X (not S5TIME)", data[:2])
	}
	return (time.Duration(t.count) * t.unit()).String()
}

// formatReal never looks like an integer, so the text parses back as a REAL.
func formatReal(n float64) string {
	text := formatFloat(n, 32)
	if strings.Trim(text, "-0123456789") == "" {
		text += ".0"
	}
	return text
}

func formatNumber(n float64) string { return formatFloat(n, 64) }

func formatFloat(n float64, bits int) string {
	if size := math.Abs(n); size != 0 && (size < 1e-5 || size >= 1e15) {
		return strconv.FormatFloat(n, 'e', -1, bits)
	}
	return strconv.FormatFloat(n, 'f', -1, bits)
}
