package rcx

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const statusVersion = 2 // table 51

// Report tells the kernel how the bus stands. It keeps network, and shows it in
// the flags, the status blocks and the LED until the next Report.
func (c *Channel) Report(network Network) {
	c.network, c.slaveLists = network, network.SlaveLists()
	c.touch()
}

func (c *Channel) communicating() bool { return c.busOn && c.network.Communicating }

// showStatus brings the memory up to date. A change is always written at once,
// because drivers also read the word without waiting for its flag; the flag is
// toggled when the host has acknowledged the last change.
func (c *Channel) showStatus() {
	if c.stale {
		c.stale = false
		status := c.commonStatus()
		if c.layout.Extended.Size > 0 {
			c.extendedBlock.store(0, c.extendedStatus())
		}
		c.storeStatus(status)
		c.flags.device = withBit(c.flags.device, dpm.Communicating, c.communicating())
		c.flags.device = withBit(c.flags.device, dpm.Error, c.failure != packet.OK)
	}
	if c.unsignalled && !c.flags.differs(dpm.DeviceCOS) {
		c.unsignalled = false
		c.flags.toggle(dpm.DeviceCOS)
	}
}

// storeStatus writes the flags last, so a host that polls them finds the rest in place.
func (c *Channel) storeStatus(status dpm.CommonStatus) {
	flags := status.Flags
	status.Flags = c.shown
	c.statusBlock.store(0, status)
	c.statusBlock.storeWord(0, uint32(flags))
	if flags != c.shown {
		c.shown, c.unsignalled = flags, true
	}
}

func (c *Channel) commonStatus() dpm.CommonStatus {
	flags := withBit(0, dpm.ChannelReady, c.showsReady())
	flags = withBit(flags, dpm.ChannelRun, c.running)
	flags = withBit(flags, dpm.BusOn, c.busOn)
	flags = withBit(flags, dpm.ConfigLocked, c.locked)
	flags = withBit(flags, dpm.ConfigNew|dpm.RestartRequired|dpm.RestartRequiredEnable, c.configNew)
	x := &c.exchange
	return dpm.CommonStatus{
		Flags: flags, State: c.networkState(), Error: uint32(c.failure), ErrorCount: c.errorCount, Version: statusVersion,
		WatchdogTime: uint16(c.watchdog.time / time.Millisecond), HostWatchdog: c.watchdog.next,
		InputMode: dpm.ExchangeMode(x.in.mode), OutputMode: dpm.ExchangeMode(x.out.mode), SyncMode: x.sync.mode,
		InputErrors: x.in.missed, OutputErrors: x.out.missed, SyncErrors: x.sync.missed,
		Master: c.masterStatus(),
	}
}

func (c *Channel) networkState() dpm.NetworkState {
	switch {
	case !c.ready:
		return dpm.StateUnknown
	case !c.running:
		return dpm.StateOffline
	case !c.busOn:
		return dpm.StateStop
	case !c.communicating():
		return dpm.StateIdle
	}
	return dpm.StateOperate
}

func (c *Channel) extendedStatus() dpm.ExtendedStatus {
	var status dpm.ExtendedStatus
	copy(status.Stack[:], c.network.Status)
	if offset, fits := c.slaveListOffset(); fits {
		status.FieldCount = slaveLists
		for i := range slaveLists {
			status.Fields[i] = dpm.StatusField{Type: uint8(i + 1), Entries: slaveListSize * 8, Offset: uint32(offset + i*slaveListSize)}
		}
	}
	return status
}
