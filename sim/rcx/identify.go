package rcx

import (
	"time"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

func (k *Kernel) systemInfo() dpm.SystemInfo {
	cookie := dpm.CookieFirmware
	if k.phase == BootLoader {
		cookie = dpm.CookieLoader
	}
	id := k.identity
	return dpm.SystemInfo{
		Cookie: [4]byte([]byte(cookie)), TotalSize: uint32(k.image.Size()),
		DeviceNumber: id.DeviceNumber, SerialNumber: id.SerialNumber, HwOptions: id.HwOptions,
		Manufacturer: id.Manufacturer, ProductionDate: id.ProductionDate,
		LicenseFlags1: id.LicenseFlags1, LicenseFlags2: id.LicenseFlags2, LicenseID: id.LicenseID, LicenseFlags: id.LicenseFlags,
		DeviceClass: id.DeviceClass, HwRevision: id.HwRevision, HwCompatibility: id.HwCompatibility,
		RotarySwitch: k.config.Chip.RotarySwitch,
	}
}

// identifyHardware is section 4.7.2.1.
func (k *Kernel) identifyHardware(*Request) (any, error) {
	id, chip := k.identity, k.config.Chip
	return body.Hardware{
		DeviceNumber: id.DeviceNumber, SerialNumber: id.SerialNumber, HwOptions: id.HwOptions,
		DeviceClass: id.DeviceClass, HwRevision: id.HwRevision, HwCompatibility: id.HwCompatibility,
		BootType: chip.BootType, ChipType: chip.Type, ChipStep: chip.Step, ROMRevision: chip.ROMRevision,
	}, nil
}

func (k *Kernel) license() body.License {
	id := k.identity
	return body.License{Flags1: id.LicenseFlags1, Flags2: id.LicenseFlags2, ID: id.LicenseID, Flags: id.LicenseFlags}
}

// readLicense is section 4.7.2.3.
func (k *Kernel) readLicense(*Request) (any, error) { return k.license(), nil }

// readHardwareInfo is section 4.7.2.5.
func (k *Kernel) readHardwareInfo(*Request) (any, error) {
	id := k.identity
	return body.HardwareInfo{
		DeviceNumber: id.DeviceNumber, SerialNumber: id.SerialNumber, HwOptions: id.HwOptions,
		Manufacturer: id.Manufacturer, ProductionDate: id.ProductionDate, License: k.license(),
		DeviceClass: id.DeviceClass, HwRevision: id.HwRevision, HwCompatibility: id.HwCompatibility,
	}, nil
}

// identifyFirmware is section 4.8.
func (k *Kernel) identifyFirmware(r *Request) (any, error) {
	number := decode[uint32](r.Data)
	// The date is that of the manual which the model follows.
	system := Firmware{Name: "rcX (netx-sim)", Version: [4]uint16{2, 0, 8, 0}, Date: time.Date(2012, time.March, 8, 0, 0, 0, 0, time.UTC)}
	switch channel := k.channel(number); {
	case k.phase == BootLoader:
		system.Name, system.Version = "Second Stage Bootloader (netx-sim)", [4]uint16{1, 4, 1, 0}
	case channel != nil:
		return channel.firmware.encode(), nil
	case number != body.SystemChannel:
		return nil, packet.InvalidChannel
	}
	return system.encode(), nil
}

func (c *Channel) identifyFirmware(*Request) (any, error) { return c.firmware.encode(), nil }

func (f Firmware) encode() body.Firmware {
	encoded := body.Firmware{Version: f.Version, Year: uint16(f.Date.Year()), Month: uint8(f.Date.Month()), Day: uint8(f.Date.Day())}
	encoded.NameLength = uint8(copy(encoded.Name[:], f.Name))
	return encoded
}
