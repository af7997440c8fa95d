package scenario

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// Step is one line of the script that `netx-sim run` follows: it does something,
// expects something, or both. docs/run.md says which keys go with which verb.
type Step struct {
	Name string `toml:"name"`
	// Do is a verb of [Action], or one that acts as the host, arms a fault, waits or
	// runs the command.
	Do string `toml:"do" oneof:"plc.run plc.stop plc.mode plc.set power.off power.on power.cycle device.reset cable.pull cable.plug clock.advance scenario.reset fault.add fault.remove wait command.run command.start command.wait mpi.read mpi.write mpi.status mpi.disconnect packet.send packet.receive bus.on bus.off config.lock config.unlock channel.init host.reset watchdog.trigger watchdog.stop io.read io.write file.put file.get file.delete modbus.read modbus.write mstr.run sis.read sis.write"`
	// Device is the first one by default; an action then applies to all.
	Device string `toml:"device"`
	// Station, Status, Values, By and Cable are as in [Action].
	Station *int           `toml:"station" min:"0" max:"126"`
	Status  string         `toml:"status" oneof:"STOP START RUN UNKNOWN"`
	Values  map[string]any `toml:"values"`
	By      time.Duration  `toml:"by" min:"0s"`
	Cable   string         `toml:"cable" oneof:"ethernet mpi"`

	// Fault is the rule to arm, and Rule the name of the one to remove.
	Fault *fault.Rule `toml:"fault"`
	Rule  string      `toml:"rule"`
	// For is how long to wait.
	For time.Duration `toml:"for" min:"0s"`

	// Via is the face that an MPI command takes.
	Via string `toml:"via" oneof:"netlink mailbox"`
	// Channel is a communication channel, or "system" for a mailbox or folder.
	Channel string `toml:"channel" accept:"integer" oneof:"system 0 1 2 3"`
	Address string `toml:"address"`
	Offset  int    `toml:"offset" min:"0" max:"32767"`
	// Length is the number of bytes to read, or the size of a file of filler bytes.
	Length  int    `toml:"length" min:"1" max:"16777216"`
	Command string `toml:"command" accept:"integer"`
	// Data is hexadecimal, and Text the content of a file.
	Data string `toml:"data"`
	Text string `toml:"text"`
	File string `toml:"file"`

	// Partner names a Modbus node, or a drive by its address. Control and Words are
	// CONTROL and DATABUF of MBP_MSTR.
	Partner string   `toml:"partner" accept:"integer"`
	Control []uint16 `toml:"control" maxlen:"9"`
	Words   []uint16 `toml:"words" maxlen:"256"`
	// Timeout is how long the step may take on the wall clock.
	Timeout time.Duration `toml:"timeout" min:"1ms"`
	// MayFail lets the command end with any exit status. IfSucceeded skips the step
	// unless that status was 0.
	MayFail     bool   `toml:"may_fail"`
	IfSucceeded bool   `toml:"if_succeeded"`
	Expect      Expect `toml:"expect"`

	// Line is where the step stands in its file, or 0.
	Line int `toml:"-"`
}

// Action returns the step as an action, if its verb is one.
func (s Step) Action() (Action, bool) {
	_, is := verbs[s.Do]
	return Action{Do: s.Do, Device: s.Device, Station: s.Station, Status: s.Status, Values: s.Values, By: s.By, Cable: s.Cable}, is
}

// Expect is what must hold after a step.
type Expect struct {
	// Result is the name or number of the step's code, or "timeout" for no answer,
	// or "failure" for anything but success. The default is success.
	Result string `toml:"result" accept:"integer"`
	// Value is what mpi.read got, written as in [PLC.Values]. Data, in hexadecimal,
	// is how the bytes of any answer begin.
	Value any    `toml:"value"`
	Data  string `toml:"data"`
	// Exit is the command's exit status, and Output a part of what it printed.
	Exit   *int   `toml:"exit" min:"0" max:"255"`
	Output string `toml:"output"`

	// The rest is about the world, and has until the step's timeout to come true.

	// Status is the PLC's mode: as mpi.status got it, or else as it is.
	Status string `toml:"status" oneof:"STOP START RUN UNKNOWN"`
	// Values stand in the PLC's memory. Written were written to it at some time.
	Values  map[string]any `toml:"values"`
	Written map[string]any `toml:"written"`
	Phase   string         `toml:"phase" oneof:"off starting rom_loader boot_loader running failed defective"`
	Flags   Flags          `toml:"flags"`
	// Error is the channel's ulCommunicationError, by name or number.
	Error string `toml:"error" accept:"integer"`
	// LEDs gives lamps their look, such as SYS = "green solid".
	LEDs map[string]string `toml:"leds"`
	// Files gives files in the step's folder their size, MD5 sum, or "absent".
	Files   map[string]string `toml:"files" accept:"integer"`
	Journal []Entries         `toml:"journal" maxlen:"1000"`
	// Fired and Violations say how often each fault has fired, and each rule was broken.
	Fired      map[string]int `toml:"fired" min:"0"`
	Violations map[string]int `toml:"violations" min:"0"`
}

// Flags are the bits that a host sees of a channel.
type Flags struct {
	Ready           *bool `toml:"ready"`
	Run             *bool `toml:"run"`
	BusOn           *bool `toml:"bus_on"`
	Communicating   *bool `toml:"communicating"`
	Error           *bool `toml:"error"`
	Locked          *bool `toml:"locked"`
	ConfigNew       *bool `toml:"config_new"`
	RestartRequired *bool `toml:"restart_required"`
}

// Entries says how many entries of the journal pass a filter: by default at least one.
type Entries struct {
	journal.Filter
	Count   *int `toml:"count" min:"0"`
	AtLeast *int `toml:"at_least" min:"1"`
	AtMost  *int `toml:"at_most" min:"0"`
}
