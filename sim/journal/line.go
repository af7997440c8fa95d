package journal

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// bytesShown is how much of a frame stands in a line.
const bytesShown = 24

// String returns the entry as one line for people, without its time.
func (e Entry) String() string {
	words := []string{e.Device, e.Face}
	if e.Client > 0 {
		words[1] += fmt.Sprint("#", e.Client)
	}
	words = append(words, string(e.Kind), e.Rule, e.Command, e.Op)
	if e.Station != nil {
		words = append(words, fmt.Sprint("station ", *e.Station))
	}
	words = append(words, e.Address)
	if e.Size > 0 {
		words = append(words, fmt.Sprintf("(%d B)", e.Size))
	}
	words = append(words, e.Result, e.Text)
	if len(e.Data) > bytesShown {
		words = append(words, fmt.Sprintf("[% x ...]", []byte(e.Data[:bytesShown])))
	} else if len(e.Data) > 0 {
		words = append(words, fmt.Sprintf("[% x]", []byte(e.Data)))
	}
	line := strings.Join(strings.FieldsFunc(strings.Join(words, " "), func(r rune) bool { return r == ' ' }), " ")
	// Names come from scenarios and packets, and must not steer a terminal.
	if strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsPrint(r) }) {
		quoted := strconv.Quote(line)
		return quoted[1 : len(quoted)-1]
	}
	return line
}
