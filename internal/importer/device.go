package importer

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// usualStation is the slot of an S7-300's CPU, and its MPI address from the factory.
const usualStation = 2

// device is one IP address that answers.
type device struct {
	plant    *plant
	name     string
	stations []*station

	operations map[fault.Operation]*operation
	tallies    map[fault.Operation]*tally
	// netlinkAnswers counts what the MPI task has sent.
	netlinkAnswers int
}

func newDevice(p *plant, address netip.Addr) *device {
	name := "at-" + strings.ReplaceAll(address.String(), ".", "-")
	if !address.Is4() { // would be too long
		name = fmt.Sprintf("ipv6-%d", len(p.devices)+1)
	}
	return &device{plant: p, name: name, operations: map[fault.Operation]*operation{}, tallies: map[fault.Operation]*tally{}}
}

func (d *device) find(address int) int {
	return slices.IndexFunc(d.stations, func(s *station) bool { return s.address == address })
}

func (d *device) station(address int) *station {
	if address == unknownStation {
		if address = usualStation; len(d.stations) > 0 {
			address = d.stations[0].address
		}
	}
	if d.find(address) < 0 {
		d.stations = append(d.stations, newStation(d, address))
	}
	return d.stations[d.find(address)]
}

// table moves the gateway's own address out of the stations' way.
func (d *device) table() scenario.Device {
	table := scenario.Device{Name: d.name}
	for i := d.find(0); i >= 0 && d.stations[i].isPresent; i = d.find(table.MPI.Address) {
		table.MPI.Address++
	}
	return table
}
