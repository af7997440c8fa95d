package modbusmodel_test

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim/modbusmodel"
)

// A client may read a write-protected node but not change it. The test still can.
func ExampleNode_Answer() {
	config := modbusmodel.Config{WriteProtected: true}
	config.Sizes[modbusmodel.Registers] = 100
	node := modbusmodel.New(config) // in a simulator: Simulator.ModbusNodes()[0].Model
	if err := node.Write(modbusmodel.Registers, 49, 0x1234); err != nil {
		panic(err)
	}

	// %MW49 is address 48 on the wire.
	fmt.Printf("write: % x\n", node.Answer(nil, []byte{6, 0, 48, 0, 7}))
	fmt.Printf("read:  % x\n", node.Answer(nil, []byte{3, 0, 48, 0, 1}))
	// Output:
	// write: 86 01
	// read:  03 02 12 34
}
