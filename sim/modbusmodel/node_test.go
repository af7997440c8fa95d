package modbusmodel_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/netx-sim/netx-sim/sim/modbusmodel"
)

func Example() {
	var config modbusmodel.Config
	config.Sizes[modbusmodel.Registers] = 100
	node := modbusmodel.New(config)
	fmt.Println(node.Write(modbusmodel.Registers, 49, 1, 2))
	fmt.Printf("% x\n", node.Answer(nil, []byte{3, 0, 48, 0, 2}))
	fmt.Println(node.Write(modbusmodel.Registers, 100, 1, 2))
	// Output:
	// <nil>
	// 03 04 00 01 00 02
	// 2 elements from %MW100 on are not within %MW1 to %MW100
}

func TestAccessOutsideAnArea(t *testing.T) {
	node := modbusmodel.New(modbusmodel.Config{Sizes: [4]int{9, 9, 9, 9}})
	for _, c := range [][3]int{{0, 0, 1}, {0, 10, 1}, {2, 1, -1}, {2, 2, math.MaxInt}, {2, math.MaxInt, 1}, {4, 1, 0}} {
		if values, err := node.Read(modbusmodel.Area(c[0]), c[1], c[2]); err == nil {
			t.Errorf("%v gives %v", c, values)
		}
	}
}
