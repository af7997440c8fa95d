package scenario

import (
	"cmp"
	"time"
)

// The sizes of a channel in the default layout (DPM manual, table 38).
const (
	defaultMailboxSize = 1600
	defaultImageSize   = 5760
)

// withDefaults fills in all that does not count up from device to device.
func (d Device) withDefaults() Device {
	d.Profile = cmp.Or(d.Profile, "netlink")
	d.Timing = cmp.Or(d.Timing, "instant")
	d.MaxConnections = cmp.Or(d.MaxConnections, 256)
	d.FlashSize = cmp.Or(d.FlashSize, 16<<20)
	d.SecurityMemory = cmp.Or(d.SecurityMemory, "present")
	d.RTC = cmp.Or(d.RTC, "emulated")
	d.Boot.Medium = cmp.Or(d.Boot.Medium, "flash")
	d.DPM = DPM{
		Window:        cmp.Or(d.DPM.Window, 64),
		HandshakeBits: cmp.Or(d.DPM.HandshakeBits, 16),
		Layout:        cmp.Or(d.DPM.Layout, "default"),
	}
	d.Identity = d.Identity.withDefaults(d.Profile, d.Boot.Medium)

	channels := make([]Channel, max(1, len(d.Channels)))
	copy(channels, d.Channels)
	for i, c := range channels {
		channels[i] = c.withDefaults(d.Profile)
	}
	d.Channels = channels
	return d
}

// hardware is what sets the profiles apart.
type hardware struct {
	class    uint16
	number   uint32
	options  []uint16
	chipType uint32
}

func hardwareOf(profile string) hardware {
	const (
		netX100, netX50                     = 2, 3
		none, profibus, ethernet, unplugged = 0x0001, 0x0050, 0x0080, 0xFFFE
	)
	switch profile {
	case "cifx":
		return hardware{0x03, 1250410, []uint16{unplugged, unplugged, profibus, unplugged}, netX100}
	case "comx":
		return hardware{0x04, 1531410, []uint16{unplugged, unplugged, profibus, unplugged}, netX100}
	}
	return hardware{0x12, 1701430, []uint16{ethernet, profibus, none, none}, netX50}
}

func (id Identity) withDefaults(profile, medium string) Identity {
	hw := hardwareOf(profile)
	if len(id.HwOptions) == 0 {
		id.HwOptions = hw.options
	}
	if medium == "ram" {
		fill(&id.BootType, 8)
	}
	fill(&id.BootType, 7)
	fill(&id.DeviceClass, hw.class)
	fill(&id.DeviceNumber, hw.number)
	fill(&id.ChipType, hw.chipType)
	fill(&id.ChipStep, 1)
	fill(&id.ROMRevision, 0x35)
	fill(&id.Manufacturer, 1)
	fill(&id.ProductionDate, 0x0C0A)
	fill(&id.HwRevision, 1)
	fill(&id.HwCompatibility, 0)
	fill(&id.RotarySwitch, 0)
	fill(&id.LicenseFlags1, 0x40000001)
	fill(&id.LicenseFlags2, 0)
	fill(&id.LicenseID, 0)
	fill(&id.LicenseFlags, 0)
	return id
}

func (c Channel) withDefaults(profile string) Channel {
	c.Stack = cmp.Or(c.Stack, "mpi")
	c.Cycle = cmp.Or(c.Cycle, 10*time.Millisecond)
	c.InputHandshake = cmp.Or(c.InputHandshake, "host")
	c.OutputHandshake = cmp.Or(c.OutputHandshake, "host")
	c.MailboxSize = cmp.Or(c.MailboxSize, defaultMailboxSize)
	fill(&c.AutoStart, profile == "netlink")
	fill(&c.Watchdog, time.Second)
	fill(&c.InputSize, defaultImageSize)
	fill(&c.OutputSize, defaultImageSize)
	fill(&c.ExtendedStatus, true)
	return c
}

// fill points a nil pointer at value.
func fill[T any](p **T, value T) {
	if *p == nil {
		*p = new(value)
	}
}
