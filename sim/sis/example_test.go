package sis_test

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim/sis"
)

func Example() {
	idn, _ := sis.ParseIDN("S-0-0044")
	access := sis.Access{Element: sis.ElementValue, Device: 1, IDN: idn}
	command := sis.Telegram{Service: sis.Read, Receiver: 1, Data: access.Command(sis.Read, nil)}
	frame, _ := command.MarshalBinary()
	fmt.Printf("% X\n", frame)

	var scanner sis.Scanner
	scanner.Feed([]byte("\xff\xff\x02\x94\x05\x05\x10\x10\x01\x00\x00\x3c\x01\x02\x00"))
	for piece, found := scanner.Next(); found; piece, found = scanner.Next() {
		if reaction, err := sis.Parse(piece.Bytes); err == nil {
			outcome, _ := reaction.Outcome()
			fmt.Printf("drive %d says %v: % X\n", reaction.Sender, outcome, outcome.Data)
		}
	}
	// Output:
	// 02 7A 05 05 00 10 00 01 3C 01 00 2C 00
	// drive 1 says OK: 02 00
}
