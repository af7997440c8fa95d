package scenario

import (
	"cmp"
	"slices"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// input is the part of an input image that an [[io]] table fills.
type input struct {
	member, channel int
	from, to        int
	table           int
}

func (r *resolver) resolveIO() {
	var inputs []input
	for i, io := range r.in.IO {
		at := path{"io", i}
		owners := r.soleOwner(io.Device, at)
		address := r.checkIO(&io, at)
		if !r.afford(at, limit{"io tables", maxTables}, 1, owners.size()) {
			break
		}
		for m := owners.first; m < owners.end; m++ {
			table, station, found := r.findPLC(m, io.Station, at)
			if found && !anyFailed(r.Report, at, "address", "length") {
				r.addKeyed(at.With("address"), r.plcs[table].check(address.Location, io.Length))
			}
			if r.fitsImage(io, m, at) && io.Direction == "in" {
				inputs = append(inputs, input{m, io.Channel, io.Offset, io.Offset + io.Length, i})
			}
			own := io
			own.Device, own.Station = r.out.Devices[m].Name, &station
			r.out.IO = append(r.out.IO, own)
		}
	}
	r.checkOverlaps(inputs)
}

// checkIO checks what does not depend on the device, and fills in the length.
func (r *resolver) checkIO(io *IO, at path) plcmodel.Address {
	if io.Direction == "" {
		r.Addf(at.With("direction"), `an io needs a direction: "in" from the PLC to the host, or "out"`)
	}
	address, err := plcmodel.ParseAddress(io.Address)
	switch {
	case io.Address == "":
		r.Addf(at.With("address"), `an io needs an address in the PLC, such as "DB1.DBB0"`)
	case err != nil:
		r.Addf(at.With("address"), "%v", err)
	case address.IsBit():
		r.Addf(at.With("address"), "%v is a bit, but an io moves whole bytes; write %q", address, address.Location)
	case io.Length%address.Area.ElementSize() != 0:
		r.Addf(at.With("length"), "length is %d, but each counter and timer has 2 bytes; make it even", io.Length)
	default:
		io.Length = cmp.Or(io.Length, address.Size())
	}
	return address
}

func (r *resolver) fitsImage(io IO, m int, at path) bool {
	d := &r.out.Devices[m]
	if io.Length == 0 || anyFailed(r.Report, at, "channel", "direction", "offset", "length") || r.Failed(r.members[m].at.With("channel")) {
		return false
	}
	if io.Channel >= len(d.Channels) {
		r.Addf(at.With("channel"), "%s has no channel %d; they count from 0, and each [[device.channel]] makes one", quote(d.Name), io.Channel)
		return false
	}
	size := *d.Channels[io.Channel].InputSize
	if io.Direction == "out" {
		size = *d.Channels[io.Channel].OutputSize
	}
	if io.Offset+io.Length > size {
		r.Addf(at.With("offset"), "bytes %d to %d lie outside the %sput image of %s, which has %d bytes; lower offset or length",
			io.Offset, io.Offset+io.Length-1, io.Direction, quote(d.Name), size)
		return false
	}
	return true
}

// checkOverlaps leaves outputs alone: one byte may well go to two places.
func (r *resolver) checkOverlaps(inputs []input) {
	slices.SortFunc(inputs, func(a, b input) int {
		return cmp.Or(a.member-b.member, a.channel-b.channel, a.from-b.from, a.table-b.table)
	})
	var furthest input
	for _, in := range inputs {
		if in.member == furthest.member && in.channel == furthest.channel && in.from < furthest.to {
			r.Addf(path{"io", in.table, "offset"}, "bytes %d to %d of the input image overlap bytes %d to %d of another io (%s); the next offset after that one is %d",
				in.from, in.to-1, furthest.from, furthest.to-1, r.Where(path{"io", furthest.table, "offset"}), furthest.to)
			if in.to <= furthest.to {
				continue
			}
		}
		furthest = in
	}
}
