package modbusmodel

import (
	"fmt"
	"strconv"
	"strings"
)

// ParseAddress reads text such as "%MW49" or "m3", in any letter case.
func ParseAddress(text string) (area Area, number int, err error) {
	word := "%" + strings.TrimPrefix(strings.ToUpper(strings.TrimSpace(text)), "%")
	for _, area := range []Area{Registers, InputRegisters, Coils, Inputs} {
		digits, found := strings.CutPrefix(word, area.String())
		if number, err := strconv.Atoi(digits); found && err == nil && number >= 1 && number <= MaxSize {
			return area, number, nil
		}
	}
	return 0, 0, fmt.Errorf("%.40q is no Modbus address: %%MW, %%IW, %%M or %%I, and a number from 1 to %d", text, MaxSize)
}

// Words reads a value as a scenario gives it: a number, a boolean, or a list of them.
func Words(value any) (words []uint16, err error) {
	list, isList := value.([]any)
	if !isList {
		list = []any{value}
	}
	for _, item := range list {
		text := strings.NewReplacer("true", "1", "false", "0").Replace(fmt.Sprint(item))
		number, err := strconv.ParseInt(text, 0, 32)
		if err != nil || number < -1<<15 || number >= 1<<16 {
			return nil, fmt.Errorf("%.40q is neither a number from -32768 to 65535 nor a boolean", fmt.Sprint(item))
		}
		words = append(words, uint16(number))
	}
	return words, nil
}
