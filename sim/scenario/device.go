package scenario

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/mpistack"
)

// Device is one netX card or gateway, or a fleet of copies.
type Device struct {
	Name    string  `toml:"name"`
	Profile string  `toml:"profile" oneof:"netlink cifx comx"`
	Serial  *uint32 `toml:"serial"`
	MAC     string  `toml:"mac"`
	// IP is an IPv4 address, or "none" for a device as it leaves the factory.
	IP     string `toml:"ip"`
	Timing string `toml:"timing" oneof:"instant realistic"`
	Count  int    `toml:"count" min:"1" max:"10000"`

	// MaxConnections is how many TCP clients each face serves at once.
	MaxConnections int `toml:"max_connections" min:"1" max:"4096"`
	// IdleTimeout closes a TCP connection that was silent for this long. Zero never does.
	IdleTimeout time.Duration `toml:"idle_timeout" min:"0s"`

	// FlashSize is the capacity of the file system in bytes.
	FlashSize      int    `toml:"flash_size" min:"1" max:"268435456"`
	SecurityMemory string `toml:"security_memory" oneof:"present absent damaged"`
	RTC            string `toml:"rtc" oneof:"none internal external emulated"`

	MPI      mpistack.Parameters `toml:"mpi"`
	Identity Identity            `toml:"identity"`
	Boot     Boot                `toml:"boot"`
	DPM      DPM                 `toml:"dpm"`
	Channels []Channel           `toml:"channel" maxlen:"4"`
}

// Layout places the device's channels in its dual-port memory. It fails if they
// do not fit, which [Scenario.Resolve] has ruled out for the devices it returns.
func (d Device) Layout() (dpm.Layout, error) {
	d = d.withDefaults()
	shape := dpm.Shape{
		Window:      d.DPM.Window << 10,
		NarrowCells: d.DPM.HandshakeBits == 8,
		Variable:    d.DPM.Layout == "variable",
	}
	for _, c := range d.Channels {
		shape.Channels = append(shape.Channels, dpm.ChannelShape{
			MailboxSize: c.MailboxSize, InputSize: *c.InputSize, OutputSize: *c.OutputSize,
			ExtendedStatus: *c.ExtendedStatus,
		})
	}
	return dpm.NewLayout(shape)
}

// Identity is what the hardware says about itself. Nil takes the profile's value.
type Identity struct {
	DeviceNumber    *uint32  `toml:"device_number"`
	DeviceClass     *uint16  `toml:"device_class"`
	HwOptions       []uint16 `toml:"hw_options" maxlen:"4"`
	Manufacturer    *uint16  `toml:"manufacturer"`
	ProductionDate  *uint16  `toml:"production_date"`
	LicenseFlags1   *uint32  `toml:"license_flags1"`
	LicenseFlags2   *uint32  `toml:"license_flags2"`
	LicenseID       *uint16  `toml:"license_id"`
	LicenseFlags    *uint16  `toml:"license_flags"`
	HwRevision      *uint8   `toml:"hw_revision"`
	HwCompatibility *uint8   `toml:"hw_compatibility"`
	RotarySwitch    *uint8   `toml:"rotary_switch"`
	BootType        *uint32  `toml:"boot_type"`
	ChipType        *uint32  `toml:"chip_type"`
	ChipStep        *uint32  `toml:"chip_step"`
	ROMRevision     *uint32  `toml:"rom_revision"`
}

// Boot says where the firmware comes from and whether it starts.
type Boot struct {
	// Medium is "flash", or "ram" for a card that the host loads at every start.
	Medium string `toml:"medium" oneof:"flash ram"`
	// Error makes the start fail with a system error, by name or number.
	Error string `toml:"error" accept:"integer"`
	// LoaderError keeps the device in its boot loader, with this ulBootError.
	LoaderError uint32 `toml:"loader_error"`
	// BadMemory leaves the dual-port memory filled with 0x0BAD.
	BadMemory bool `toml:"bad_memory"`
}

// DPM is the shape of the dual-port memory.
type DPM struct {
	// Window is its size in KiB.
	Window        int    `toml:"window" oneof:"16 64"`
	HandshakeBits int    `toml:"handshake_bits" oneof:"8 16"`
	Layout        string `toml:"layout" oneof:"default variable"`
}

// Channel is one communication channel and the firmware that it ships with.
type Channel struct {
	Stack string `toml:"stack" oneof:"mpi modbus sis"`
	// Modbus and SIS count while the channel runs that stack.
	Modbus ModbusChannel `toml:"modbus"`
	SIS    SISChannel    `toml:"sis"`
	// FirmwareName, FirmwareVersion ("1.2.3.4") and FirmwareDate ("2012-03-08")
	// replace what the stack reports by itself.
	FirmwareName    string `toml:"firmware_name"`
	FirmwareVersion string `toml:"firmware_version"`
	FirmwareDate    string `toml:"firmware_date" accept:"date"`

	// AutoStart turns the bus on without the host. Nil takes the profile's value.
	AutoStart *bool `toml:"auto_start"`
	// Watchdog is the time that the host has for each trigger; zero turns it off.
	Watchdog *time.Duration `toml:"watchdog" min:"0s" max:"65535ms"`
	// Cycle is the time between two exchanges of process data.
	Cycle           time.Duration `toml:"cycle" min:"1ms" max:"1h"`
	InputHandshake  string        `toml:"input_handshake" oneof:"host device uncontrolled"`
	OutputHandshake string        `toml:"output_handshake" oneof:"host device uncontrolled"`

	// The rest shapes a channel of the variable layout. Sizes are in bytes; an
	// image of size 0 is left out.
	MailboxSize    int   `toml:"mailbox_size" min:"128" max:"1600"`
	InputSize      *int  `toml:"input_size" min:"0" max:"32768"`
	OutputSize     *int  `toml:"output_size" min:"0" max:"32768"`
	ExtendedStatus *bool `toml:"extended_status"`
}
