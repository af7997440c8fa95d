package fault

import (
	"slices"

	"github.com/netx-sim/netx-sim/sim/sis"
)

var sisSeam = seam{
	name: "sis", matches: []string{"station", "face"}, faces: []string{"line", "mailbox"},
	ops:    []string{"read", "write", "status", "command"},
	basics: basics, kinds: slices.Concat(answers, []Kind{Truncate}), parseError: named(sis.ParseCode),
}
