package nxfile

import (
	"errors"
	"strconv"
	"strings"
)

var errVersion = errors.New(`a version is four numbers up to 65535, such as "1.2.3.4"`)

// ParseVersion reads major, minor, build and revision, with dots between them.
func ParseVersion(text string) (version [4]uint16, err error) {
	words := strings.SplitN(text, ".", len(version))
	if len(words) != len(version) {
		return version, errVersion
	}
	for i, word := range words {
		number, err := strconv.ParseUint(word, 10, 16)
		if err != nil {
			return [4]uint16{}, errVersion
		}
		version[i] = uint16(number)
	}
	return version, nil
}
