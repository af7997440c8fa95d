// Package mstrnet has the modules behind MBP_MSTR: Ethernet with real sockets, and
// Modbus Plus and SY/MAX, whose wires are simulated and take no time. All are used on
// the core. Every operation passes the fault seam, also one that needs no network.
package mstrnet

import (
	"errors"
	"time"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/modbusclient"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

// cpuPort is the slot of the Ethernet port on a CPU 651.
const (
	maxSlot = 16
	cpuPort = 0xFE
)

// Config describes the modules of one channel.
type Config struct {
	modbusclient.Network
	Faults *fault.Injector
	// Journal, which may be nil, gets the frames of the simulated wires under the name Device.
	Journal *journal.Journal
	Device  string
	Timeout time.Duration
	// Locked reports whether the channel's configuration is locked.
	Locked func() bool

	MAC [6]byte
	// Table is all zeros if the card has no address.
	Table modbusmodel.Table
	// EthernetSlot 0 stands for every slot that the others leave.
	EthernetSlot int
	Mail         Mail
	Plus         PlusPort
	// SymaxSlot 0 is none.
	SymaxSlot int
	Drops     map[int]*modbusmodel.Node
}

// Modules is a rack with its modules.
type Modules struct {
	*mstr.Rack
	config   Config
	ethernet *ethernet
	plus     *plus
	symax    *symax
}

// New returns modules that are off the network.
func New(config Config) *Modules {
	m := &Modules{config: config}
	m.Rack, m.ethernet = mstr.NewRack(m.inSlot), newEthernet(&m.config)
	if config.Plus.Address != 0 {
		m.plus = newPlus(&m.config)
	}
	if config.SymaxSlot != 0 {
		m.symax = newSymax(&m.config)
	}
	return m
}

func (m *Modules) inSlot(slot int) mstr.Module {
	switch c := &m.config; {
	case m.plus != nil && slot == c.Plus.Slot:
		return m.plus
	case m.symax != nil && slot == c.SymaxSlot:
		return m.symax
	case c.EthernetSlot != 0 && slot == c.EthernetSlot, c.EthernetSlot == 0 && (slot <= maxSlot || slot == cpuPort):
		return m.ethernet
	}
	return nil
}

// SetOnline puts the modules on their networks, or ends all that they have under way.
func (m *Modules) SetOnline(ethernet, plus bool) {
	m.ethernet.setOnline(ethernet)
	if m.symax != nil {
		m.symax.setOnline(ethernet)
	}
	if m.plus != nil {
		m.plus.setOnline(plus)
	}
}

// Stop ends also what was begun off the network and is held up by a fault.
func (m *Modules) Stop() {
	m.ethernet.caller.FailAll(mstr.InReset)
	if m.symax != nil {
		m.symax.caller.FailAll(mstr.InReset)
	}
	if m.plus != nil {
		m.plus.caller.FailAll(mstr.InReset)
	}
}

// codeOf turns the error of a request into that of the block.
func codeOf(err error) mstr.Code {
	if code, ok := errors.AsType[mstr.Code](err); ok || err == nil {
		return code
	}
	if exception, ok := errors.AsType[modbus.Exception](err); ok {
		return mstr.Exception + mstr.Code(exception)
	}
	return mstr.Inconsistent
}
