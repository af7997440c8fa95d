package fault

import (
	"slices"

	"github.com/netx-sim/netx-sim/sim/mstr"
)

// The code of an effect on this seam is an [mstr.Code]; exception ss is 30ss.
var modbusSeam = seam{
	name: "modbus", matches: []string{"station", "face"},
	faces: []string{"node", "client", "server", "mstr"}, ops: []string{"read", "write", "status", "command"},
	basics: basics, kinds: slices.Concat(answers, []Kind{Truncate}), parseError: named(mstr.ParseCode),
}
