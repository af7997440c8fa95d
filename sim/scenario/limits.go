package scenario

import "fmt"

// The limits of a whole scenario. Each copy for a member of a fleet counts.
const (
	maxDevices = 10_000
	maxMemory  = 1 << 30
	maxTables  = 250_000 // of each kind
	maxBlocks  = 1_000_000
	maxMotions = 1_000_000
	maxValues  = 4_000_000
)

type limit struct {
	what string
	most int64
}

// afford counts amount for each of so many copies against a limit, before they
// are made. Only the table that first goes over the limit is reported.
func (r *resolver) afford(at path, l limit, amount int64, copies int) bool {
	before := r.spent[l]
	r.spent[l] += amount * int64(copies)
	if before <= l.most && r.spent[l] > l.most {
		most := fmt.Sprint(l.most)
		if l.most == maxMemory {
			most += fmt.Sprintf(" (%d GiB)", maxMemory>>30)
		}
		r.Addf(at, "this makes %d %s in all, counting each member of a fleet; the limit is %s", r.spent[l], l.what, most)
	}
	return r.spent[l] <= l.most
}
