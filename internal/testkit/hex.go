package testkit

import (
	"encoding/hex"
	"strings"
)

// Hex reads bytes as manuals print them, such as "03 00 0016". It panics on other text.
func Hex(text string) []byte {
	data, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		panic("testkit.Hex: " + err.Error() + ": " + text)
	}
	return data
}
