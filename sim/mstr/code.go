package mstr

import "fmt"

// Code is an error in CONTROL[2]. The constants are those that the models give.
type Code uint16

// Errors of the block and its control words.
const (
	Aborted        Code = 0x1001
	BadOperation   Code = 0x2001
	Modified       Code = 0x2002
	BadLength      Code = 0x2003
	BadOffset      Code = 0x2004
	BadRange       Code = 0x2005
	BadRoute       Code = 0x2008
	OwnAddress     Code = 0x2009
	NoGlobalData   Code = 0x200A
	NoControlBlock Code = 0x200E
	BadSlot        Code = 0x6007
	InReset        Code = 0xF001
)

// Errors of a partner. Exception ss is Exception + ss.
const (
	Exception    Code = 0x3000
	Inconsistent Code = 0x4001
)

// Errors of TCP.
const (
	ConnectionAborted Code = 0x5035
	ConnectionReset   Code = 0x5036
	TimedOut          Code = 0x503C
	Refused           Code = 0x503D
	NetworkDown       Code = 0x503E
	NoRoute           Code = 0x5041
	NoResource        Code = 0x5050
	Closed            Code = 0x6003
)

// Errors of mail.
const (
	MailOff         Code = 0x5101
	MailNoHeader    Code = 0x5102
	MailBadHeader   Code = 0x5103
	MailConnect     Code = 0x5104
	MailBody        Code = 0x5105
	MailQuit        Code = 0x5106
	MailHello       Code = 0x5107
	MailSender      Code = 0x5108
	MailRecipient   Code = 0x5109
	MailNoRecipient Code = 0x510A
	MailData        Code = 0x510B
	MailLength      Code = 0x510C
	MailLogin       Code = 0x510D
	MailReset       Code = 0x510E
)

// Errors of the Ethernet configuration table.
const (
	TableMissing Code = 0x7001
	TableLocked  Code = 0x7002
	TableOffset  Code = 0x7003
	TableRange   Code = 0x7004
	TableField   Code = 0x7005
)

// Errors of SY/MAX.
const (
	DropAddress      Code = 0x7103
	DropProtected    Code = 0x7109
	DropSilent       Code = 0x7111
	DropRoute        Code = 0x711D
	SymaxOffline     Code = 0x7211
	SymaxStatusRange Code = 0x7303
	SymaxStatusWrite Code = 0x7309
	SymaxRoute       Code = 0x731D
	SymaxDrop        Code = 0x734B
)

var codeNames = withExceptions(map[Code]string{
	Aborted:           "ABORTED",
	BadOperation:      "BAD_OPERATION",
	Modified:          "CONTROL_MODIFIED",
	BadLength:         "BAD_LENGTH",
	BadOffset:         "BAD_OFFSET",
	BadRange:          "BAD_LENGTH_AND_OFFSET",
	BadRoute:          "BAD_ROUTE",
	OwnAddress:        "OWN_ADDRESS",
	NoGlobalData:      "NO_GLOBAL_DATA",
	NoControlBlock:    "NO_CONTROL_BLOCK",
	BadSlot:           "BAD_SLOT",
	InReset:           "IN_RESET",
	Exception:         "MODBUS_FAILURE",
	Inconsistent:      "INCONSISTENT_ANSWER",
	ConnectionAborted: "CONNECTION_ABORTED",
	ConnectionReset:   "CONNECTION_RESET",
	TimedOut:          "TIMED_OUT",
	Refused:           "CONNECTION_REFUSED",
	NetworkDown:       "NETWORK_DOWN",
	NoRoute:           "NO_ROUTE",
	NoResource:        "NO_RESOURCE",
	Closed:            "CLOSED",
	MailOff:           "MAIL_OFF",
	MailNoHeader:      "MAIL_NO_HEADER",
	MailBadHeader:     "MAIL_BAD_HEADER",
	MailConnect:       "MAIL_CONNECT",
	MailBody:          "MAIL_BODY",
	MailQuit:          "MAIL_QUIT",
	MailHello:         "MAIL_HELO",
	MailSender:        "MAIL_SENDER",
	MailRecipient:     "MAIL_RCPT",
	MailNoRecipient:   "MAIL_NO_RECIPIENT",
	MailData:          "MAIL_DATA",
	MailLength:        "MAIL_LENGTH",
	MailLogin:         "MAIL_LOGIN",
	MailReset:         "MAIL_RESET",
	TableMissing:      "CTE_MISSING",
	TableLocked:       "CTE_LOCKED",
	TableOffset:       "CTE_BAD_OFFSET",
	TableRange:        "CTE_BAD_RANGE",
	TableField:        "CTE_BAD_FIELD",
	DropAddress:       "DROP_BAD_ADDRESS",
	DropProtected:     "DROP_PROTECTED",
	DropSilent:        "DROP_SILENT",
	DropRoute:         "DROP_BAD_ROUTE",
	SymaxOffline:      "SYMAX_OFFLINE",
	SymaxStatusRange:  "SYMAX_STATUS_RANGE",
	SymaxStatusWrite:  "SYMAX_STATUS_WRITE",
	SymaxRoute:        "SYMAX_BAD_ROUTE",
	SymaxDrop:         "SYMAX_BAD_DROP",
})

// String returns the code's name, or else its number.
func (c Code) String() string {
	if name, known := codeNames[c]; known {
		return name
	}
	return fmt.Sprintf("0x%04X", uint16(c))
}

// Error returns the code's name and number.
func (c Code) Error() string {
	if name, known := codeNames[c]; known {
		return fmt.Sprintf("%s (0x%04X)", name, uint16(c))
	}
	return c.String()
}

// Exception returns the Modbus exception in a code 30ss, or 0.
func (c Code) Exception() uint8 {
	if c&0xFF00 != Exception {
		return 0
	}
	return uint8(c)
}
