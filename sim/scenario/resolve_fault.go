package scenario

import (
	"cmp"
	"fmt"

	"github.com/netx-sim/netx-sim/sim/dpm"
)

// faultOn is a fault's name on one device. Names need differ only there, since
// the copies of a table share theirs.
type faultOn struct {
	member int
	name   string
}

func (r *resolver) resolveFaults() {
	given := map[string]bool{}
	for _, rule := range r.in.Faults {
		given[rule.Name] = true
	}
	nextName := counter(func(n int) bool { return given[faultName(n)] })
	tables := map[faultOn]int{}
	for i, rule := range r.in.Faults {
		at := path{"fault", i}
		sound := !r.Failed(at)
		owners := r.owners(rule.Device, at)
		if sound {
			r.addKeyed(at, cmp.Or(rule.Validate(), rule.Fits(r.mostChannels(owners))))
		}
		if !r.afford(at, limit{"faults", maxTables}, 1, owners.size()) {
			return
		}
		if rule.Name == "" {
			rule.Name = faultName(nextName(0))
		}
		rule.On, rule.Every = cmp.Or(rule.On, "mpi"), cmp.Or(rule.Every, 1)
		for m := owners.first; m < owners.end; m++ {
			if other, taken := tables[faultOn{m, rule.Name}]; taken {
				r.Addf(at.With("name"), "the name %s is taken by another fault (%s); rename one", quote(rule.Name), r.Where(path{"fault", other, "name"}))
				break
			}
			tables[faultOn{m, rule.Name}] = i
			rule.Device = r.out.Devices[m].Name
			r.out.Faults = append(r.out.Faults, clone(rule))
		}
	}
}

func faultName(n int) string { return fmt.Sprint("fault-", n+1) }

// mostChannels gives the benefit of the doubt where the devices are not known.
func (r *resolver) mostChannels(owners group) (most int) {
	if owners.size() == 0 {
		return dpm.MaxChannels
	}
	for _, device := range r.out.Devices[owners.first:owners.end] {
		most = max(most, len(device.Channels))
	}
	return most
}
