package fs_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/netx-sim/netx-sim/sim/fs"
)

func Example() {
	flash, err := fs.New(100, nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := flash.Write(0, "Config.nxd", make([]byte, 60)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(flash.List(0))
	fmt.Println(flash.Fits(0, "CONFIG.NXD", 100)) // it would replace the first

	err = flash.Fits(fs.System, "other.bin", 41)
	fmt.Println(errors.Is(err, fs.ErrFull), err)
	// Output:
	// [{Config.nxd 60}] <nil>
	// <nil>
	// true flash is full: "other.bin" needs 41 bytes, there is room for 40
}
