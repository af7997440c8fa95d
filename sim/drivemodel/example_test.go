package drivemodel_test

import (
	"fmt"
	"log"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/drivemodel"
	"github.com/netx-sim/netx-sim/sim/sis"
)

func Example() {
	drive, err := drivemodel.New(drivemodel.Config{Values: map[string]any{"S-0-0265": 0}}, clock.Real())
	if err != nil {
		log.Fatal(err)
	}
	var line drivemodel.Line
	if err := line.Add(drive); err != nil {
		log.Fatal(err)
	}

	port, language := line.Connect(), sis.Access{Element: sis.ElementValue, Device: 1, IDN: 265}
	for _, value := range []byte{3, 9} {
		reaction := port.Serve(&sis.Telegram{Service: sis.Write, Receiver: 1, Data: language.Command(sis.Write, []byte{value, 0})})
		outcome, _ := reaction.Outcome()
		fmt.Println(outcome)
	}
	fmt.Println(drive.Get("S-0-0265"))
	// Output:
	// OK
	// ABOVE_MAXIMUM
	// 3 <nil>
}
