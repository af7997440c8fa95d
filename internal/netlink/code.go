package netlink

import (
	"fmt"
	"strconv"
	"strings"
)

// Code is the result in msg.f.
type Code uint8

// Results of the MPI task (manual 2.1.8). The last two are known from clients only.
const (
	OK      Code = 0x00
	ConUE   Code = 0x01
	ConRR   Code = 0x02
	ConRS   Code = 0x03
	ConNA   Code = 0x11
	ConDS   Code = 0x12
	ConLR   Code = 0x14
	ConIV   Code = 0x15
	ConTO   Code = 0x30
	ConSE   Code = 0x39
	RejIV   Code = 0x85
	RejPDU  Code = 0x86
	RejOP   Code = 0x87
	RejHW   Code = 0x88
	RejMode Code = 0x89
)

// Results that all tasks share, from Hilscher's RCS_USER.H.
const (
	NoSuchTask    Code = 4
	NoSuchCommand Code = 41
	BadHeader     Code = 150
	BadSize       Code = 151
	BadCommand    Code = 152
	BadStation    Code = 161
	BadArea       Code = 162
	BadAddress    Code = 163
	BadType       Code = 166
	BadFunction   Code = 167
)

var codes = [256]struct{ name, meaning string }{
	OK:      {"CON_OK", "done"},
	ConUE:   {"CON_UE", "the station did not respond within 1 s"},
	ConRR:   {"CON_RR", "the station has no buffer left"},
	ConRS:   {"CON_RS", "the station has closed the connection"},
	ConNA:   {"CON_NA", "no station answers at this address"},
	ConDS:   {"CON_DS", "the gateway is not on the bus"},
	ConLR:   {"CON_LR", "too many messages are waiting in the gateway"},
	ConIV:   {"CON_IV", "the count is invalid"},
	ConTO:   {"CON_TO", "the station took the request but sent no answer"},
	ConSE:   {"CON_SE", "sequence fault, or no link is left"},
	RejIV:   {"REJ_IV", "the PLC has no such block or address"},
	RejPDU:  {"REJ_PDU", "the station's answer was badly coded"},
	RejOP:   {"REJ_OP", "the access ends beyond the area"},
	RejHW:   {"REJ_HW", "the address is not defined in the station"},
	RejMode: {"REJ_MODE", "the station is in the wrong operating mode"},

	NoSuchTask:    {"NO_TASK", "msg.rx names no task"},
	NoSuchCommand: {"NO_COMMAND", "the system task has no such command"},
	BadHeader:     {"BAD_HEADER", "the message header is invalid"},
	BadSize:       {"BAD_SIZE", "msg.ln does not fit the command"},
	BadCommand:    {"BAD_COMMAND", "msg.b names no command"},
	BadStation:    {"BAD_STATION", "msg.device_adr is above 126"},
	BadArea:       {"BAD_AREA", "msg.data_area is invalid"},
	BadAddress:    {"BAD_ADDRESS", "msg.data_adr is invalid"},
	BadType:       {"BAD_TYPE", "msg.data_type does not fit the command"},
	BadFunction:   {"BAD_FUNCTION", "msg.function is neither read nor write"},
}

// String returns the code's name, or its number if it has none.
func (c Code) String() string {
	if name := codes[c].name; name != "" {
		return name
	}
	return fmt.Sprintf("0x%02X", uint8(c))
}

// Meaning says in words what went wrong.
func (c Code) Meaning() string {
	if meaning := codes[c].meaning; meaning != "" {
		return meaning
	}
	return "an undocumented error"
}

// ParseError reads an error code: its name in any letter case, or a number from 1 to 255.
func ParseError(text string) (Code, error) {
	word := strings.TrimSpace(text)
	if number, err := strconv.ParseUint(word, 0, 8); err == nil && number > 0 {
		return Code(number), nil
	}
	for code := 1; code < len(codes); code++ {
		if name := codes[code].name; name != "" && strings.EqualFold(name, word) {
			return Code(code), nil
		}
	}
	return 0, fmt.Errorf("unknown MPI error %q; give a number from 1 to 255 or one of %s", text, strings.Join(ErrorNames(), ", "))
}

// ErrorNames returns those of the MPI task's own errors.
func ErrorNames() (names []string) {
	for _, code := range codes[1:] {
		if strings.HasPrefix(code.name, "CON_") || strings.HasPrefix(code.name, "REJ_") {
			names = append(names, code.name)
		}
	}
	return names
}
