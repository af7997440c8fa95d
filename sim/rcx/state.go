package rcx

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim/packet"
)

// State is what can be seen of a device from outside.
type State struct {
	Phase Phase
	// Updating is set while the device is Starting with other firmware than it had.
	Updating bool
	MAC      [6]byte
	// LEDs are SYS, and COM0 to COM3 for the channels that the device has.
	LEDs []LED
}

// LED is one lamp.
type LED struct {
	Name    string
	Color   Color
	Pattern Pattern
}

// Color is that of a lit LED.
type Color string

// The colors. YellowGreen goes with the pattern Alternating.
const (
	Green       Color = "green"
	Yellow      Color = "yellow"
	Red         Color = "red"
	YellowGreen Color = "yellow/green"
)

// Pattern is how an LED blinks.
type Pattern string

// The patterns.
const (
	Dark        Pattern = "off"
	Solid       Pattern = "solid"
	Flashing    Pattern = "flashing" // at 1 Hz
	Fast        Pattern = "fast"
	Acyclic     Pattern = "acyclic"
	Alternating Pattern = "alternating"
)

// String returns, for example, "SYS green solid" or "COM0 off".
func (l LED) String() string {
	if l.Pattern == Dark {
		return l.Name + " off"
	}
	return fmt.Sprint(l.Name, " ", l.Color, " ", l.Pattern)
}

// State returns how the device stands now.
func (k *Kernel) State() State {
	k.core.Lock()
	defer k.core.Unlock()
	return k.state()
}

func (k *Kernel) state() State {
	state := State{Phase: k.phase, Updating: k.phase == Starting && k.boot.updating, MAC: k.mac}
	color, pattern := k.systemLED()
	state.LEDs = append(state.LEDs, LED{"SYS", color, pattern})
	for _, c := range k.channels {
		color, pattern := c.led()
		state.LEDs = append(state.LEDs, LED{fmt.Sprint("COM", c.layout.Number), color, pattern})
	}
	return state
}

// systemLED is table 95.
func (k *Kernel) systemLED() (Color, Pattern) {
	switch {
	case k.phase == Running:
		return Green, Solid
	case k.phase == Starting:
		return YellowGreen, Alternating
	case k.phase == Failed, k.status.BootError != 0:
		return Yellow, Solid
	case k.phase == BootLoader, k.phase == ROMLoader:
		return Yellow, Flashing
	}
	return "", Dark
}

func (c *Channel) led() (Color, Pattern) {
	switch {
	case !c.ready:
		return "", Dark
	case !c.running:
		return Green, Acyclic
	case c.failure != packet.OK, c.busOn && !c.communicating():
		return Red, Solid
	case !c.busOn:
		return Green, Flashing
	case c.masterStatus().Faulted > 0:
		return Red, Flashing
	}
	return Green, Solid
}
