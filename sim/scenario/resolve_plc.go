package scenario

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// plcTable is what the other tables need to know of a [[plc]].
type plcTable struct {
	memory plcmodel.Config
	// known is false if the sizes of the memory have a problem.
	known bool
}

func (p plcTable) check(at plcmodel.Location, size int) error {
	if !p.known {
		return nil
	}
	err := p.memory.Check(at, size)
	if err != nil {
		return fmt.Errorf("%w%s", err, memoryAdvice(err, at))
	}
	return nil
}

func memoryAdvice(err error, at plcmodel.Location) string {
	switch {
	case errors.Is(err, plcmodel.ErrNoBlock):
		return fmt.Sprintf("; add it to the PLC, as in db = { %d = 256 }", at.DB)
	case at.Area == plcmodel.DB:
		return "; the PLC's key db sets the size"
	}
	return "; the PLC's key sizes sets the size"
}

func (r *resolver) resolvePLCs() {
	// A mistyped [[plc]] header leaves no table to ask about.
	r.plcsInDoubt = len(r.in.PLCs) == 0 && r.Failed(path{"plc"})
	r.plcs = make([]plcTable, len(r.in.PLCs))
	for i, p := range r.in.PLCs {
		at := path{"plc", i}
		p = p.withDefaults()
		r.checkBlocks(p, at)
		r.checkIdentity(p, at)
		table := plcTable{memory: p.config(), known: !anyFailed(r.Report, at, "db", "load", "sizes")}
		r.plcs[i] = table
		r.checkMotions(table, at)
		values := r.parseValues(p.Values, at)
		r.checkValues(values, table, at)

		owners := r.soleOwner(p.Device, at)
		if r.Failed(at.With("station")) || owners.size() == 0 || !r.affordPLCs(table, len(values), owners.size(), at) {
			r.plcsInDoubt = true
			continue
		}
		for m := owners.first; m < owners.end; m++ {
			r.attach(m, *p.Station, i)
			r.out.PLCs = append(r.out.PLCs, p.copyFor(&r.out.Devices[m]))
		}
	}
}

func (r *resolver) affordPLCs(p plcTable, values, copies int, at path) bool {
	return r.afford(at, limit{"PLCs", maxTables}, 1, copies) &&
		r.afford(at.With("db"), limit{"bytes of PLC memory", maxMemory}, p.memory.Bytes(), copies) &&
		r.afford(at.With("db"), limit{"data blocks", maxBlocks}, int64(len(p.memory.DBs)), copies) &&
		r.afford(at.With("motion"), limit{"motions", maxMotions}, int64(len(p.memory.Motions)), copies) &&
		r.afford(at.With("values"), limit{"values", maxValues}, int64(values), copies)
}

func (r *resolver) checkBlocks(p PLC, at path) {
	for _, db := range p.unreadDumps() {
		r.Addf(at.With("load", strconv.Itoa(db)), dumpNotRead)
	}
	for _, db := range slices.Sorted(maps.Keys(p.Images)) {
		if complaint := imageComplaint(int64(len(p.Images[db]))); complaint != "" {
			r.Addf(at.With("load", strconv.Itoa(db)), "the image of DB%d %s", db, complaint)
		}
	}
	for _, db := range slices.Sorted(maps.Keys(p.DB)) {
		if db >= 1 && db <= plcmodel.MaxDB {
			continue
		}
		key := "db"
		if p.Images[db] != nil {
			key = "load"
		}
		r.Addf(at.With(key, strconv.Itoa(db)), "there can be no DB%d; data blocks are numbered 1 to %d", db, plcmodel.MaxDB)
	}
	// To plcmodel, five zeros mean the default sizes.
	if p.config().Sizes == (plcmodel.Sizes{}) {
		r.Addf(at.With("sizes"), "M, I, Q, C and T cannot all be 0; give one of them a size of at least 1")
	}
}

func (r *resolver) checkMotions(p plcTable, at path) {
	if !p.known {
		return
	}
	for _, err := range parts(p.memory.Validate()) {
		motion, ok := errors.AsType[*plcmodel.MotionError](err)
		switch {
		case !ok:
			r.Addf(at.With("motion"), "%v", err)
		case !r.Failed(at.With("motion", motion.Index)):
			r.Addf(at.With("motion", motion.Index, motion.Key), "%v", motion.Err)
		}
	}
}

// attach puts a [[plc]] table on the bus of member m.
func (r *resolver) attach(m, station, table int) {
	owner, d, at := &r.members[m], &r.out.Devices[m], path{"plc", table, "station"}
	if other, taken := owner.stations[station]; taken {
		r.plcsInDoubt = true
		r.Addf(at, "%s already has a PLC at station %d (%s); give this one another station",
			quote(d.Name), station, r.Where(path{"plc", other, "station"}))
		return
	}
	if station == d.MPI.Address && !r.Failed(owner.at.With("mpi", "address")) {
		r.Addf(at, "station %d is the address of %s itself; choose another, or change address in [device.mpi]", station, quote(d.Name))
	}
	if owner.stations == nil {
		owner.stations = map[int]int{}
	}
	owner.stations[station] = table
}

// findPLC returns the PLC that an io or event means on member m, and its
// station. After a problem it reports false.
func (r *resolver) findPLC(m int, station *int, at path) (table, found int, ok bool) {
	stations := r.members[m].stations
	if station != nil {
		if table, ok := stations[*station]; ok {
			return table, *station, !r.Failed(at.With("station"))
		}
	} else if len(stations) == 1 {
		for only, table := range stations {
			return table, only, !r.plcsInDoubt && !r.Failed(at.With("station"))
		}
	}
	if at = at.With("station"); !r.plcsInDoubt && !r.Failed(at) {
		r.Addf(at, "%s %s", quote(r.out.Devices[m].Name), noSuchPLC(stations, station))
	}
	return 0, 0, false
}

func noSuchPLC(stations map[int]int, station *int) string {
	var numbers []string
	for _, n := range slices.Sorted(maps.Keys(stations)) {
		numbers = append(numbers, strconv.Itoa(n))
	}
	switch {
	case len(stations) == 0:
		return "has no PLC; give it a [[plc]], or name another device with the key device"
	case station == nil:
		return "has several PLCs; add station = " + tomlfile.Or(numbers)
	}
	return fmt.Sprintf("has no PLC at station %d; use station %s", *station, tomlfile.Or(numbers))
}
