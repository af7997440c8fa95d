package scenario

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/fault"
)

// Scenario describes devices, their PLCs and what happens to them. Every field
// is optional; the zero Scenario is one Netlink with nothing on its bus.
type Scenario struct {
	// Format is the version of the file format, which is 1.
	Format int `toml:"format" min:"1"`
	// Seed makes noise and fault probabilities repeatable.
	Seed    int64        `toml:"seed"`
	Devices []Device     `toml:"device" maxlen:"10000"`
	PLCs    []PLC        `toml:"plc" maxlen:"250000"`
	IO      []IO         `toml:"io" maxlen:"250000"`
	Faults  []fault.Rule `toml:"fault" maxlen:"250000"`
	Events  []Event      `toml:"event" maxlen:"250000"`
	// Drives and ModbusNodes are the partners of the SIS and Modbus stacks.
	Drives      []Drive      `toml:"drive" maxlen:"1024"`
	ModbusNodes []ModbusNode `toml:"modbus_node" maxlen:"1024"`
	// Steps are the script of `netx-sim run`. A simulator ignores them.
	Steps []Step `toml:"step" maxlen:"100000"`
}

// IO ties a part of a channel's process image to PLC memory.
type IO struct {
	Device  string `toml:"device"`
	Channel int    `toml:"channel" min:"0" max:"3"`
	// Direction is "in" or "out", as the host sees it.
	Direction string `toml:"direction" oneof:"in out"`
	Offset    int    `toml:"offset" min:"0" max:"32767"`
	Station   *int   `toml:"station" min:"0" max:"126"`
	Address   string `toml:"address"`
	// Length is in bytes. The default is the width of Address.
	Length int `toml:"length" min:"1" max:"32768"`
}

// Event is an Action at a set time after the start.
type Event struct {
	At time.Duration `toml:"at" min:"0s"`
	Action
}

// Action is one change to the simulated world.
type Action struct {
	Do     string `toml:"do" oneof:"plc.run plc.stop plc.mode plc.set power.off power.on power.cycle device.reset cable.pull cable.plug clock.advance scenario.reset"`
	Device string `toml:"device"`
	// Station picks the PLC for the verbs that start with "plc.", or whose plug to pull.
	Station *int `toml:"station" min:"0" max:"126"`
	// Status is the new mode, for plc.mode.
	Status string `toml:"status" oneof:"STOP START RUN UNKNOWN"`
	// Values are the values to write, for plc.set.
	Values map[string]any `toml:"values"`
	// Cable is the device's "ethernet", the default, or its "mpi".
	Cable string `toml:"cable" oneof:"ethernet mpi"`
	// By is how far clock.advance moves a manual clock.
	By time.Duration `toml:"by" min:"0s"`
}
