package sim

import (
	"fmt"
	"net"
	"time"

	"github.com/netx-sim/netx-sim/internal/nxfile"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/sim/secmem"
)

// realisticBootTime lies within the 0.5 to 5 s of the DPM manual, 4.9.2.1.
const realisticBootTime = time.Second

// What the scenario's words mean to the models.
var (
	rtcKinds = map[string]rcx.RTC{
		"none": rcx.NoRTC, "internal": rcx.InternalRTC, "external": rcx.ExternalRTC, "emulated": rcx.EmulatedRTC,
	}
	securityConditions = map[string]secmem.Condition{"present": secmem.Present, "absent": secmem.Absent, "damaged": secmem.Damaged}
	exchangeModes      = map[string]dpm.ExchangeMode{
		"host": dpm.HostControlled, "device": dpm.DeviceControlled, "uncontrolled": dpm.Uncontrolled,
	}
)

func (d *machine) buildHardware(p *plan, config *rcx.Config) (err error) {
	id := p.Identity
	config.Chip = rcx.Chip{
		BootType: *id.BootType, Type: *id.ChipType, Step: *id.ChipStep, ROMRevision: *id.ROMRevision,
		RotarySwitch: *id.RotarySwitch, RTC: rtcKinds[p.RTC],
	}
	if config.Boot, err = p.boot(); err != nil {
		return err
	}
	flash, err := d.store("flash")
	if err != nil {
		return err
	}
	if config.Boot.RAM {
		flash = nil
	}
	if config.Files, err = fs.New(p.FlashSize, flash); err != nil {
		return err
	}
	config.Security, err = d.securityMemory(p)
	return err
}

// store returns nil without a state folder, which keeps everything in RAM.
func (d *machine) store(part string) (fs.Store, error) {
	if d.world.state == nil {
		return nil, nil
	}
	return d.world.state.Store(d.name, part)
}

func (p *plan) boot() (boot rcx.Boot, err error) {
	boot = rcx.Boot{RAM: p.Boot.Medium == "ram", LoaderError: p.Boot.LoaderError, BadMemory: p.Boot.BadMemory}
	if p.isRealistic() {
		boot.Time = realisticBootTime
	}
	if p.Boot.Error != "" {
		boot.Error, err = dpm.ParseSystemError(p.Boot.Error)
	}
	return boot, err
}

func (d *machine) securityMemory(p *plan) (*secmem.Memory, error) {
	mac, err := net.ParseMAC(p.MAC)
	if err != nil {
		return nil, err
	}
	store, err := d.store("eeprom")
	if err != nil {
		return nil, err
	}
	id := p.Identity
	identity := secmem.Identity{
		DeviceNumber: *id.DeviceNumber, SerialNumber: *p.Serial, Manufacturer: *id.Manufacturer, ProductionDate: *id.ProductionDate,
		LicenseFlags1: *id.LicenseFlags1, LicenseFlags2: *id.LicenseFlags2, LicenseID: *id.LicenseID, LicenseFlags: *id.LicenseFlags,
		DeviceClass: *id.DeviceClass, HwRevision: *id.HwRevision, HwCompatibility: *id.HwCompatibility,
	}
	copy(identity.HwOptions[:], id.HwOptions)
	return secmem.New(secmem.Config{Identity: identity, MAC: [6]byte(mac), Condition: securityConditions[p.SecurityMemory], Store: store})
}

func channelConfig(c scenario.Channel) (config rcx.ChannelConfig, err error) {
	config = rcx.ChannelConfig{
		Shipped: rcx.Firmware{Name: c.FirmwareName}, AutoStart: *c.AutoStart, Watchdog: *c.Watchdog, Cycle: c.Cycle,
		InputMode: exchangeModes[c.InputHandshake], OutputMode: exchangeModes[c.OutputHandshake],
	}
	if c.FirmwareVersion != "" {
		if config.Shipped.Version, err = nxfile.ParseVersion(c.FirmwareVersion); err != nil {
			return config, fmt.Errorf("firmware_version: %w", err)
		}
	}
	if c.FirmwareDate != "" {
		config.Shipped.Date, err = time.Parse(time.DateOnly, c.FirmwareDate)
	}
	return config, err
}
