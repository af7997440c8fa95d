package clienttest

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"testing"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

const station = 2

// plant leaves its PLC's table open for more keys.
const plant = `
[[plc]]
station = 2
db = { 1 = 256, 10 = 4096 }
values = { "DB1.DBW0" = 1234, "DB1.DBD4" = 21.5, "M10.3" = true, IB1 = 17, C0 = 7, C5 = 123, T0 = "127s", T3 = "2.5s" }
`

// gateway is the other way to the PLC's memory: the Netlink face.
type gateway struct {
	testkit.Device
	daemon *testkit.Daemon
	t      *testing.T
	mpi    *host.MPI
}

func serve(t *testing.T, scenario string, flags ...string) *gateway {
	t.Helper()
	daemon := testkit.Serve(t, scenario, flags...)
	device := daemon.Devices[0]
	mpi, err := host.Dial(t.Context(), device.Netlink)
	must(t, err)
	t.Cleanup(func() { must(t, mpi.Close()) })
	return &gateway{Device: device, daemon: daemon, t: t, mpi: mpi}
}

func (g *gateway) location(address string) plcmodel.Location {
	g.t.Helper()
	parsed, err := plcmodel.ParseAddress(address)
	must(g.t, err)
	return parsed.Location
}

func (g *gateway) write(address, data string) {
	g.t.Helper()
	must(g.t, g.mpi.Write(g.t.Context(), station, g.location(address), testkit.Hex(data)))
}

func (g *gateway) holds(address, data string) {
	g.t.Helper()
	want := testkit.Hex(data)
	got := make([]byte, len(want))
	must(g.t, g.mpi.Read(g.t.Context(), station, g.location(address), got))
	if !bytes.Equal(got, want) {
		g.t.Errorf("%s over Netlink\n got % x\nwant % x", address, got, want)
	}
}

func (g *gateway) isIn(want plcmodel.Mode) {
	g.t.Helper()
	if got, err := g.mpi.Status(g.t.Context(), station); got != want || err != nil {
		g.t.Errorf("the mode over Netlink is %v (%v), want %v", got, err, want)
	}
}

// noise returns hexadecimal bytes in which no misplaced piece goes unseen.
func noise(seed byte, size int) string {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(data) // it cannot fail
	return hex.EncodeToString(data)
}
