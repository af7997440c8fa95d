package mstr

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/codename"
	"github.com/netx-sim/netx-sim/internal/modbus"
)

func withExceptions(names map[Code]string) map[Code]string {
	for exception, name := range modbus.Exceptions {
		names[Exception+Code(exception)] = name
	}
	return names
}

// ParseCode reads a name, a number, or four hexadecimal digits as the manual prints
// them. 1 to 255 are Modbus exceptions.
func ParseCode(text string) (Code, error) {
	// No decimal number of four digits is a code both ways.
	digits := strings.TrimSpace(text)
	if number, err := strconv.ParseUint(digits, 16, 16); err == nil && len(digits) == 4 && Code(number).hasFamily() {
		return Code(number), nil
	}
	code, err := codename.Parse("Modbus error", text, codeNames)
	switch {
	case err != nil && !strings.HasSuffix(err.Error(), "?"): // it has no suggestion
		return 0, fmt.Errorf("%w or ILLEGAL_DATA_ADDRESS", err)
	case err != nil || code == 0 || code.hasFamily():
		return code, err
	case code <= 0xFF:
		return Exception + code, nil
	}
	return 0, fmt.Errorf("%s is neither a Modbus exception, 1 to 255, nor an error of MBP_MSTR, such as 0x503C", digits)
}

func (c Code) hasFamily() bool {
	switch c >> 8 {
	case 0x10, 0x40:
		return c == Aborted || c == Inconsistent
	case 0x20, 0x30, 0x50, 0x51, 0x70, 0x71, 0x72, 0x73:
		return true
	}
	return c>>12 == 0x6 || c>>12 == 0xF
}
