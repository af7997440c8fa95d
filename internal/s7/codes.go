package s7

import "fmt"

// Error is the code in the header of an answer, or in the parameters of user data.
type Error uint16

// The errors that a CPU gives, as libnodave and snap7 know them.
const (
	WrongMode     Error = 0x8001
	NotProvided   Error = 0x8104 // also for a malformed request
	AlreadyInMode Error = 0x8402
	OverPDUSize   Error = 0x8500
	BadBlockName  Error = 0xD201
	BadBlockType  Error = 0xD203
	NoSuchBlock   Error = 0xD209
	NoBlocks      Error = 0xD20E
	Protected     Error = 0xD241
	NoSuchList    Error = 0xD401
	NoSuchIndex   Error = 0xD402
	WrongPassword Error = 0xD602
	NotLoggedIn   Error = 0xD604
	NoPassword    Error = 0xD605
	BadDate       Error = 0xDC01
)

var errorNames = map[Error]string{
	0:             "OK",
	WrongMode:     "WRONG_MODE",
	NotProvided:   "NOT_PROVIDED",
	AlreadyInMode: "ALREADY_IN_MODE",
	OverPDUSize:   "OVER_PDU_SIZE",
	BadBlockName:  "BAD_BLOCK_NAME",
	BadBlockType:  "BAD_BLOCK_TYPE",
	NoSuchBlock:   "NO_SUCH_BLOCK",
	NoBlocks:      "NO_BLOCKS",
	Protected:     "PROTECTED",
	NoSuchList:    "NO_SUCH_LIST",
	NoSuchIndex:   "NO_SUCH_INDEX",
	WrongPassword: "WRONG_PASSWORD",
	NotLoggedIn:   "NOT_LOGGED_IN",
	NoPassword:    "NO_PASSWORD",
	BadDate:       "BAD_DATE",
}

// String returns the name in the journal, or the number.
func (e Error) String() string {
	if name, ok := errorNames[e]; ok {
		return name
	}
	return fmt.Sprintf("0x%04X", uint16(e))
}

// ItemCode is the result of one item of a read or write.
type ItemCode uint8

// The item codes.
const (
	HardwareFault ItemCode = 0x01
	AccessDenied  ItemCode = 0x03
	OutOfRange    ItemCode = 0x05
	BadType       ItemCode = 0x06
	SizeMismatch  ItemCode = 0x07
	NoSuchObject  ItemCode = 0x0A
	Success       ItemCode = 0xFF
)

var itemCodeNames = map[ItemCode]string{
	HardwareFault: "HARDWARE_FAULT",
	AccessDenied:  "ACCESS_DENIED",
	OutOfRange:    "OUT_OF_RANGE",
	BadType:       "BAD_TYPE",
	SizeMismatch:  "SIZE_MISMATCH",
	NoSuchObject:  "NO_SUCH_OBJECT",
	Success:       "OK",
}

// String returns the name in the journal, or the number.
func (c ItemCode) String() string {
	if name, ok := itemCodeNames[c]; ok {
		return name
	}
	return fmt.Sprintf("0x%02X", uint8(c))
}
