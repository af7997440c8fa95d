package rcx

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/secmem"
)

// Config is the hardware that a kernel runs on.
type Config struct {
	// Name stands in the journal.
	Name   string
	Core   *Core
	Image  *dpm.Image
	Layout dpm.Layout
	// Channels has one entry for each channel of Layout.
	Channels []ChannelConfig
	Files    *fs.FS
	Security *secmem.Memory
	Chip     Chip
	Boot     Boot
	// Journal, Faults and Checker may be nil.
	Journal *journal.Journal
	Faults  *fault.Injector
	Checker *checker.Reporter

	// Interrupt, if set, is called after the device has changed its handshake flags.
	// OnChange, if set, is called after a start, a stop or a change of state.
	// Both run on the core.
	Interrupt func()
	OnChange  func(State)
}

// Chip is what the device knows about itself without its security memory.
type Chip struct {
	// BootType and Type are those of tables 84 and 85.
	BootType, Type, Step, ROMRevision uint32
	RotarySwitch                      uint8
	RTC                               RTC
}

// Boot says how the device starts.
type Boot struct {
	// RAM makes it a card without flash, which the host loads after each power-up.
	RAM bool
	// Time is how long a start takes. A reset keeps READY low for 100 ms at least.
	Time time.Duration

	// Each of these makes every start fail.
	Error       dpm.SystemError
	LoaderError uint32
	BadMemory   bool
}

// ChannelConfig is one communication channel.
type ChannelConfig struct {
	// Stacks are those that a firmware file can pick. The device ships with the first.
	Stacks []Stack
	// Shipped replaces the name, version and date of the first stack, where they are set.
	Shipped Firmware
	// AutoStart turns the bus on without waiting for the host.
	AutoStart bool
	// Watchdog is the time that the host has for each trigger. Zero turns it off.
	Watchdog time.Duration
	// Cycle is the time between two bus cycles. The default is 10 ms.
	Cycle time.Duration
	// InputMode and OutputMode are host controlled by default.
	InputMode, OutputMode dpm.ExchangeMode
}
