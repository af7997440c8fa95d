// Package sistest has SIS telegrams that our own encoder did not make, for the tests of
// every layer.
package sistest

// Exchange is a command of master 0 and its reaction, in hexadecimal.
type Exchange struct{ Name, Command, Reaction string }

// Scenario has the drives that give these reactions.
const Scenario = `
[[drive]]
address = 1
parameters = { "S-0-0044" = 2, "P-0-4006" = [100000, 0] }

[[drive]]
address = 5
via = [1]
`

// Conversation returns exchanges that must be run in order. The commands of the first
// group were recorded from Maschina/BoschRexroth-Indradrive-API, which accepted these
// reactions. The rest was composed from the layouts in Rexroth's SIS specification.
func Conversation() []Exchange {
	return []Exchange{
		{"start S-0-0099", "02 2D 07 07 00 1F 00 01 3C 01 00 63 00 03 00", "02 8B 03 03 10 1F 01 00 00 3C 01"},
		{"attribute of S-0-0044", "02 9A 05 05 00 10 00 01 1C 01 00 2C 00", "02 B0 07 07 10 10 01 00 00 1C 01 01 00 01 00"},
		{"read it", ReadCommand, ReadReaction},
		{"write 0x42", WriteCommand, WriteReaction},
		{"4 bytes at 4 of P-0-4006", "02 60 09 09 00 11 00 01 3C 01 00 A6 8F 04 00 04 00", "02 6A 07 07 10 11 01 00 00 3C 01 A0 86 01 00"},
		{"write 7 at 8", "02 40 0D 0D 00 1E 00 01 3C 01 00 A6 8F 08 00 04 00 07 00 00 00", "02 8C 03 03 10 1E 01 00 00 3C 01"},
		{"status of S-0-0099", "02 64 05 05 00 1F 00 01 0C 01 00 63 00", "02 B4 05 05 10 1F 01 00 00 0C 01 03 00"},
		{"no S-0-4000", "02 17 05 05 00 10 00 01 1C 01 00 A0 0F", "02 A4 05 05 10 10 01 00 01 1C 01 01 10"},

		{"SIS version", "02 F7 02 02 00 00 00 01 01 01", "02 C3 08 08 10 00 01 00 00 01 01 30 31 56 30 31"},
		{"cancel service 10", "02 E7 02 02 00 01 00 01 01 10", "02 E7 02 02 10 01 01 00 00 01"},
		{"rate 19200", "02 EB 03 03 00 03 00 01 01 07 01", "02 DC 03 03 10 03 01 00 00 01 07"},
		{"04 holding 00/04", "02 E9 04 04 00 04 00 01 03 00 01 04", "02 C2 07 07 10 04 01 00 00 05 00 00 01 04 0F"},
		{"read phase", PhaseCommand, PhaseReaction},
		{"subaddress 5, packet 2A", RoutedCommand, "02 54 07 07 19 10 01 00 05 2A 00 3C 05 02 00"},
	}
}

// Telegrams of the conversation that tests use by themselves.
const (
	ReadCommand   = "02 7A 05 05 00 10 00 01 3C 01 00 2C 00"
	ReadReaction  = "02 94 05 05 10 10 01 00 00 3C 01 02 00"
	WriteCommand  = "02 25 07 07 00 1F 00 01 3C 01 00 2C 00 42 00"
	WriteReaction = "02 8B 03 03 10 1F 01 00 00 3C 01"
	PhaseCommand  = "02 EB 00 00 00 12 00 01"
	PhaseReaction = "02 D3 02 02 10 12 01 00 00 04"
	RoutedCommand = "02 3A 07 07 09 10 00 01 05 2A 3C 05 00 2C 00"
)
