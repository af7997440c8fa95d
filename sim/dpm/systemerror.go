package dpm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// SystemError says why the operating system did not start (table 97).
type SystemError uint32

var systemErrorNames = []string{
	"SUCCESS", "RAM_NOT_FOUND", "RAM_TYPE", "RAM_SIZE", "RAM_TEST",
	"FLASH_NOT_FOUND", "FLASH_TYPE", "FLASH_SIZE", "FLASH_TEST",
	"EEPROM_NOT_FOUND", "EEPROM_TYPE", "EEPROM_SIZE", "EEPROM_TEST",
	"SECURE_EEPROM", "SECURE_EEPROM_NOT_INIT", "FILE_SYSTEM_FAULT",
	"VERSION_CONFLICT", "NOT_INITIALIZED", "MEM_ALLOC",
}

const systemErrorPrefix = "RCX_SYS_"

// String returns the manual's name, such as RCX_SYS_RAM_TEST.
func (e SystemError) String() string {
	if e < SystemError(len(systemErrorNames)) {
		return systemErrorPrefix + systemErrorNames[e]
	}
	return fmt.Sprintf("0x%08X", uint32(e))
}

// ParseSystemError takes a number, or a name in any letter case with or without RCX_SYS_.
func ParseSystemError(text string) (SystemError, error) {
	word := strings.TrimSpace(text)
	if number, err := strconv.ParseUint(word, 0, 32); err == nil {
		return SystemError(number), nil
	}
	if i := slices.Index(systemErrorNames, strings.TrimPrefix(strings.ToUpper(word), systemErrorPrefix)); i >= 0 {
		return SystemError(i), nil
	}
	return 0, fmt.Errorf("unknown system error %q; give a number or one of %s", text, strings.Join(systemErrorNames[1:], ", "))
}
