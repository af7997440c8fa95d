package packet

// SISTelegram is the command of the SIS stack, in the range that Hilscher leaves to
// users. Its data is one whole command telegram, and that of its answer the reaction.
const SISTelegram Cmd = 0x01030000

// Status codes of the SIS stack, for a telegram that has no sound reaction.
const (
	SISBadCommand  Status = 0xC1030001
	SISBusOff      Status = 0xC1030002
	SISTimeout     Status = 0xC1030003
	SISBadReaction Status = 0xC1030004
)

var sisCmdNames = map[Cmd]string{SISTelegram: "SIS_TELEGRAM"}

var sisStatusNames = map[Status]string{
	SISBadCommand:  "SIS_BAD_COMMAND",
	SISBusOff:      "SIS_BUS_OFF",
	SISTimeout:     "SIS_TIMEOUT",
	SISBadReaction: "SIS_BAD_REACTION",
}
