package scenario

import (
	"cmp"
	"fmt"

	"github.com/netx-sim/netx-sim/internal/s7"
)

// The lengths that clients such as snap7 read of each text.
const (
	maxOrderCode = 20
	maxShortName = 24
	maxCopyright = 26
	maxLongName  = 32
)

// withS7Defaults describes an S7-300 that has both MPI and Ethernet.
func (p PLC) withS7Defaults() PLC {
	p.PDUSize = cmp.Or(p.PDUSize, 240)
	p.MaxConnections = cmp.Or(p.MaxConnections, 32)
	p.OrderCode = cmp.Or(p.OrderCode, "6ES7 317-2EK14-0AB0")
	p.FirmwareVersion = cmp.Or(p.FirmwareVersion, "3.2.6")
	p.ModuleType = cmp.Or(p.ModuleType, "CPU 317-2 PN/DP")
	p.StationName = cmp.Or(p.StationName, "SIMATIC 300(1)")
	p.Copyright = cmp.Or(p.Copyright, "Simulated by netx-sim")
	return p
}

// copyFor returns the PLC of one device, with the defaults that follow from other keys.
func (p PLC) copyFor(d *Device) PLC {
	p.Device = d.Name
	p.ModuleName = cmp.Or(p.ModuleName, p.ModuleType[:min(len(p.ModuleType), maxShortName)])
	if p.SerialNumber == "" && d.Serial != nil {
		p.SerialNumber = fmt.Sprintf("SIM-%d-%d", *d.Serial, *p.Station)
	}
	return clone(p)
}

func (r *resolver) checkIdentity(p PLC, at path) {
	r.checkText(at, "order_code", p.OrderCode, maxOrderCode)
	r.checkText(at, "module_type", p.ModuleType, maxLongName)
	r.checkText(at, "module_name", p.ModuleName, maxShortName)
	r.checkText(at, "station_name", p.StationName, maxShortName)
	r.checkText(at, "plant", p.Plant, maxLongName)
	r.checkText(at, "copyright", p.Copyright, maxCopyright)
	r.checkText(at, "serial_number", p.SerialNumber, maxShortName)
	if _, err := s7.ParseFirmware(p.FirmwareVersion); err != nil {
		r.Addf(at.With("firmware_version"), "firmware_version is %s; %v", quote(p.FirmwareVersion), err)
	}
}
