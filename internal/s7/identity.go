package s7

import (
	"errors"
	"strconv"
	"strings"
)

// Identity is what the CPU says about itself. Text that is too long is cut.
type Identity struct {
	OrderCode string
	Firmware  [3]byte

	StationName, ModuleName, Plant, Copyright, SerialNumber, ModuleType string
}

var errFirmware = errors.New(`a CPU's version is three numbers up to 255, such as "3.2.6"`)

// ParseFirmware reads "3.2.6", or "V3.2.6" as STEP 7 shows it.
func ParseFirmware(text string) (version [3]byte, err error) {
	words := strings.Split(strings.TrimPrefix(strings.ToUpper(text), "V"), ".")
	if len(words) != len(version) {
		return version, errFirmware
	}
	for i, word := range words {
		number, err := strconv.ParseUint(strings.TrimSpace(word), 10, 8)
		if err != nil {
			return [3]byte{}, errFirmware
		}
		version[i] = byte(number)
	}
	return version, nil
}
