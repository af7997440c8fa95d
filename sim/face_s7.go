package sim

import (
	"cmp"

	"github.com/netx-sim/netx-sim/internal/isoface"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// mpiBaud is the rate of MPI unless a scenario sets another.
const mpiBaud = 187500

// s7Face leads straight to the PLCs, so it needs neither the firmware nor its bus.
var s7Face = face{
	name:     "s7",
	port:     func(o Options) int { return o.S7Port },
	describe: isoface.Describe,
	open: func(d *machine, log *journal.Source) func(*tcpserver.Conn) {
		f := &isoface.Face{Core: d.core, Log: log, Faults: d.faults}
		for _, s := range d.stations {
			station := isoface.Station{
				Address: s.Address, CPU: d.s7CPU(s.Address),
				Log: d.world.options.Journal.Source(d.name, "s7", isoface.DescribeAt(s.Address)),
			}
			if d.plan.isRealistic() {
				station.ResponseTime = s.ResponseTime
			}
			f.Stations = append(f.Stations, station)
		}
		return f.Serve
	},
}

// S7Addr returns the host:port of the ISO-on-TCP face, or "" if it is off.
func (d *Device) S7Addr() string { return d.addr(s7Face.name) }

// s7CPU returns the one PDU server of a station, or nil if there is no PLC. It is
// called on the core, once the bus is built.
func (d *machine) s7CPU(station int) *s7.Server {
	if d.s7CPUs == nil {
		d.s7CPUs = make(map[int]*s7.Server, len(d.plan.plcs))
		for _, plc := range d.plan.plcs {
			d.s7CPUs[*plc.Station] = d.newS7CPU(plc)
		}
	}
	return d.s7CPUs[station]
}

func (d *machine) newS7CPU(plc scenario.PLC) *s7.Server {
	station := d.bus.Station(*plc.Station)
	firmware, _ := s7.ParseFirmware(plc.FirmwareVersion) // Resolve has checked it
	return s7.NewServer(s7.Config{
		CPU: station.CPU, Clock: d.world.options.Clock,
		PDUSize: plc.PDUSize, MaxConnections: plc.MaxConnections, WriteProtected: plc.WriteProtected,
		Baud: cmp.Or(plc.Baud, d.plan.MPI.Baud, mpiBaud),
		Identity: s7.Identity{
			OrderCode: plc.OrderCode, Firmware: firmware, ModuleType: plc.ModuleType, ModuleName: plc.ModuleName,
			StationName: plc.StationName, Plant: plc.Plant, Copyright: plc.Copyright, SerialNumber: plc.SerialNumber,
		},
		SetMode: func(mode plcmodel.Mode) {
			d.events.Printf(journal.State, 0, "an S7 client has put station %d in %s", station.Address, mode)
			d.bus.SetMode(station, mode)
		},
	})
}
