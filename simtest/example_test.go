package simtest_test

import (
	"fmt"
	"testing"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/simtest"
)

// The function is the body of a test, with the bench's own client in place of a driver.
func Example() {
	asTest(func(t testing.TB) { //nolint:thelper // it is the test
		gateway := simtest.Start(t, `
			[[plc]]
			db = { 1 = 64 }
			values = { "DB1.DBB0" = 250 }`, simtest.Strict())
		gateway.Fault(fault.Rule{Match: fault.Match{Op: "read"}, Count: 1, Error: "CON_TO"})

		plc, level := gateway.Dial(), make([]byte, 1)
		for range 2 {
			err := plc.Read(t.Context(), 2, plcmodel.Location{Area: plcmodel.DB, DB: 1}, level)
			fmt.Println(level[0], err)
		}
	})
	// Output:
	// 0 station 2: CON_TO (0x30): the station took the request but sent no answer
	// 250 <nil>
}

// asTest lends an example a real testing.TB, cleanups included. A test has its own.
func asTest(body func(testing.TB)) {
	var tb testing.TB
	testing.Benchmark(func(b *testing.B) {
		b.Helper()
		tb = b
		body(b)
		b.SkipNow() // or it would be repeated for a second
	})
	if tb.Failed() {
		fmt.Println("the test failed")
	}
}
