package scenario

import (
	"fmt"
	"math"
	"strings"
)

// member is what the other tables need to know of a resolved device.
type member struct {
	// at is its [[device]] table.
	at path
	// stations maps each station on its bus to a [[plc]] table.
	stations map[int]int
}

// group is a run of resolved devices: one, a fleet, or all.
type group struct{ first, end int }

func (g group) size() int { return g.end - g.first }

// resolveDevices reports whether there are devices to go on with.
func (r *resolver) resolveDevices() bool {
	if len(r.in.Devices) == 0 {
		r.in.Devices = []Device{{}}
	}
	for i := range r.in.Devices {
		d, at := &r.in.Devices[i], path{"device", i}
		r.devicesInDoubt = r.devicesInDoubt || anyFailed(r.Report, at, "name", "count")
		if d.Count < 1 || d.Count > maxDevices {
			d.Count = 1
		}
		if !r.afford(at.With("count"), limit{"devices", maxDevices}, 1, d.Count) {
			return false
		}
	}
	taken := takenNumbers{macs: map[uint64]path{}, serials: map[uint32]bool{}}
	for i, d := range r.in.Devices {
		at := path{"device", i}
		d = d.withDefaults()
		r.checkDevice(d, at)
		fleet := r.enlist(d, at)
		r.nameFleet(d.Name, fleet, at.With("name"))
		r.countSerials(d.Serial, fleet, at.With("serial"), taken)
		r.countMACs(d.MAC, fleet, at.With("mac"), taken)
		r.countIPs(d.IP, fleet, at.With("ip"))
	}
	r.numberTheRest(taken)
	return true
}

func (r *resolver) enlist(d Device, at path) group {
	fleet := group{len(r.members), len(r.members) + d.Count}
	d.Count = 1
	for range fleet.size() {
		r.out.Devices = append(r.out.Devices, clone(d))
		r.members = append(r.members, member{at: at})
	}
	return fleet
}

func (r *resolver) devices(g group) []Device { return r.out.Devices[g.first:g.end] }

type takenNumbers struct {
	macs    map[uint64]path
	serials map[uint32]bool
}

func (r *resolver) countSerials(first *uint32, fleet group, at path, taken takenNumbers) {
	if first == nil {
		return
	}
	if uint64(*first)+uint64(fleet.size()-1) > math.MaxUint32 {
		r.Addf(at, "%d devices from serial %d on would count past %d; start lower", fleet.size(), *first, uint32(math.MaxUint32))
	}
	for i, d := range r.devices(fleet) {
		*d.Serial += uint32(i)
		taken.serials[*d.Serial] = true
	}
}

// numberTheRest gives a name, serial and MAC to the devices that have none. They
// go by the device's position, and step over what another device was given.
func (r *resolver) numberTheRest(taken takenNumbers) {
	const firstSerial, firstMAC = 20001, 0x0002A2200001
	nextName := counter(func(n int) bool { return r.named[defaultName(n)].size() > 0 })
	nextSerial := counter(func(n int) bool { return taken.serials[firstSerial+uint32(n)] })
	nextMAC := counter(func(n int) bool { return taken.macs[firstMAC+uint64(n)] != nil })
	for i := range r.out.Devices {
		d := &r.out.Devices[i]
		if d.Name == "" {
			d.Name = defaultName(nextName(i))
			r.named[d.Name] = group{i, i + 1}
		}
		if d.Serial == nil {
			d.Serial = new(firstSerial + uint32(nextSerial(i)))
		}
		if d.MAC == "" {
			d.MAC = formatMAC(firstMAC + uint64(nextMAC(i)))
		}
	}
}

func defaultName(position int) string { return fmt.Sprint("gw", position+1) }

// counter hands out rising numbers that are not taken, each no lower than asked for.
func counter(taken func(int) bool) func(least int) int {
	next := 0
	return func(least int) int {
		n := max(next, least)
		for taken(n) {
			n++
		}
		next = n + 1
		return n
	}
}

// owners returns the devices that the table at a path is for, or none after a
// problem. Without a name that is all of them.
func (r *resolver) owners(name string, at path) group {
	at = at.With("device")
	if r.Failed(at) {
		return group{}
	}
	if name == "" {
		return group{0, len(r.members)}
	}
	g, known := r.named[strings.ToLower(name)]
	if !known && !r.devicesInDoubt {
		r.Addf(at, "unknown device %s%s", quote(name), r.deviceAdvice(name))
	}
	return g
}

// soleOwner is owners for a table that belongs to a single [[device]] table.
func (r *resolver) soleOwner(name string, at path) group {
	if name == "" && len(r.in.Devices) > 1 {
		r.Addf(at.With("device"), "there are several devices, so this [[%s]] must say whose it is; add a line such as device = %s",
			at[0], quote(r.out.Devices[0].Name))
	}
	return r.owners(name, at)
}

func (r *resolver) deviceAdvice(name string) string {
	var names []string
	for _, d := range r.in.Devices {
		if d.Count > 1 && d.Name != "" {
			names = append(names, d.Name)
		}
	}
	for _, d := range r.out.Devices {
		names = append(names, d.Name)
	}
	if advice := didYouMean(name, names); advice != "" {
		return advice
	}
	return "; the first device is " + quote(names[0])
}
