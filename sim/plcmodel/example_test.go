package plcmodel_test

import (
	"fmt"
	"log"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

func Example() {
	manual := clock.NewManual()
	cpu, err := plcmodel.New(plcmodel.Config{
		Mode:    plcmodel.Run,
		DBs:     map[int]int{1: 256},
		Motions: []plcmodel.Motion{{Kind: "counter", Address: "DB1.DBW0", Every: time.Second}},
		Clock:   manual,
	})
	if err != nil {
		log.Fatal(err)
	}
	values, err := plcmodel.ParseValues(map[string]any{"DB1.DBW0": 0x1000, "DB1.DBD2": 21.5})
	if err != nil {
		log.Fatal(err)
	}
	if err := cpu.Set(values...); err != nil {
		log.Fatal(err)
	}

	manual.Advance(5 * time.Second)
	data := make([]byte, 6)
	if err := cpu.Read(plcmodel.Location{Area: plcmodel.DB, DB: 1}, data); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% X\n", data)
	// Output: 10 05 41 AC 00 00
}

func ExampleParseAddress() {
	addr, _ := plcmodel.ParseAddress("%aw 4")
	fmt.Println(addr)
	_, err := plcmodel.ParseAddress("M10.8")
	fmt.Println(err)
	// Output:
	// QW4
	// bad address "M10.8": bits are numbered 0 to 7; did you mean M11.0?
}
