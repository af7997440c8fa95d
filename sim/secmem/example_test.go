package secmem_test

import (
	"fmt"
	"log"

	"github.com/netx-sim/netx-sim/sim/secmem"
)

func Example() {
	memory, err := secmem.New(secmem.Config{
		Identity: secmem.Identity{SerialNumber: 20001},
		MAC:      [6]byte{0x00, 0x02, 0xA2, 0x20, 0x00, 0x01},
	})
	if err != nil {
		log.Fatal(err)
	}
	other := [6]byte{0x02, 0, 0, 0, 0, 0x07}
	fmt.Println(memory.StoreMAC(other, false))
	fmt.Println(memory.StoreMAC(other, true))
	fmt.Printf("% x, serial number %d\n", memory.MAC(), memory.Identity().SerialNumber)
	// Output:
	// a MAC address is already stored: 00:02:a2:20:00:01
	// <nil>
	// 02 00 00 00 00 07, serial number 20001
}
