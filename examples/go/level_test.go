package level

import (
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/simtest"
)

const plant = `
[[plc]]
db = { 1 = 16 }
values = { "DB1.DBW0" = 250 }`

func TestTwoTimeoutsAreSurvived(t *testing.T) {
	t.Parallel()
	gateway := simtest.Start(t, plant, simtest.Strict())
	gateway.Fault(fault.Rule{Match: fault.Match{Op: "read"}, Count: 2, Error: "CON_TO"})

	if litres, err := Read(t.Context(), gateway.NetlinkAddr()); err != nil || litres != 250 {
		t.Errorf("%d litres, %v", litres, err)
	}
}

func TestAPulledPlugIsReported(t *testing.T) {
	t.Parallel()
	gateway := simtest.Start(t, plant)
	gateway.Do(scenario.Action{Do: "cable.pull", Cable: "mpi"})

	if _, err := Read(t.Context(), gateway.NetlinkAddr()); err == nil || !strings.Contains(err.Error(), "CON_NA") {
		t.Errorf("got %v", err)
	}
}
