package sim

import (
	"fmt"
	"net/netip"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// Off is the port that turns a face off.
const Off = -1

// Options say where a simulator runs. The zero Options suit a test: free ports on
// loopback, the wall clock, and no files.
type Options struct {
	// Clock is the wall clock by default.
	Clock clock.Clock
	// Journal, if set, is written in place of a new one. It must use Clock.
	Journal *journal.Journal
	// Logger gets what goes wrong while the devices run.
	Logger *zap.Logger

	// Listen is the address of every listener, and the only way beyond loopback.
	// Without it, a device listens on its own ip if that is a loopback address,
	// and on 127.0.0.1 otherwise.
	Listen netip.Addr
	// The TCP ports of a device's faces; 0 takes a free one. Where devices share an
	// address, the first has these ports and the others free ones.
	NetlinkPort, NetXPort, S7Port int
	// NetIdentPort is the UDP port that all devices share; 0 takes a free one.
	NetIdentPort int

	// ShmDir, if set, is the folder for the devices' shared files.
	ShmDir string
	// StateDir, if set, is the folder in which flash and EEPROM outlive the process.
	StateDir string

	// OnLoad, if set, is called after each [Simulator.Load] that has changed the devices.
	OnLoad func()
}

// ListenError means that a face could not have its address.
type ListenError struct {
	Device, Face string
	Err          error
}

// Error names the device, the face and the cause.
func (e *ListenError) Error() string { return fmt.Sprintf("%s: %s: %v", e.Device, e.Face, e.Err) }

// Unwrap returns the cause.
func (e *ListenError) Unwrap() error { return e.Err }
