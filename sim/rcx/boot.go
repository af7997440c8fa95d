package rcx

import (
	"cmp"
	"time"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/internal/nxfile"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// Phase is how far a device has come since power-up (section 2.1).
type Phase string

// The phases.
const (
	Off Phase = "off"
	// Starting is the time after a reset or power-up while READY is low.
	Starting Phase = "starting"
	// ROMLoader is a RAM card waiting for the host to bring a boot loader.
	ROMLoader Phase = "ROM loader"
	// BootLoader has the system channel but no communication channels.
	BootLoader Phase = "boot loader"
	Running    Phase = "running"
	// Failed shows a system error.
	Failed Phase = "failed"
	// Defective has no usable memory.
	Defective Phase = "defective"
)

// lowTime is how long a reset or a channel init keeps READY low at least. A host
// only samples that flag; on a busy machine, Hilscher's driver misses less.
const lowTime = 100 * time.Millisecond

type bootState struct {
	timer *Timer
	pause mishap.Pause
	mode  dpm.ResetMode
	// cold is set if the RAM has been lost since the last start.
	cold bool
	// updating is set while a start brings other firmware than the last one had.
	updating bool
	// ignoredReset keeps a reset flag without its cookie from being reported twice.
	ignoredReset bool
	// hasRun is set from the first power-up on; until then the memory is clean.
	hasRun   bool
	firmware firmwareSet
	// baseSystem is set while the .nxf that runs has no stack of its own. Only then is
	// the host told that modules can be loaded: Hilscher's driver starts no .nxf on
	// a device which says so.
	baseSystem bool
}

// PowerOn switches the device on. The very first start takes no time, as if the
// device had been on before anybody looked.
func (k *Kernel) PowerOn() {
	k.core.Lock()
	defer k.core.Unlock()
	k.powerOn()
}

func (k *Kernel) powerOn() {
	k.blackout.Stop()
	if k.phase != Off || k.closed {
		return
	}
	k.boot.cold = true
	if k.boot.hasRun {
		k.restart(dpm.ColdStart, k.config.Boot.Time)
	} else {
		k.finishStart()
	}
}

// PowerOff switches the device off. The memory then reads as zeros.
func (k *Kernel) PowerOff() {
	k.core.Lock()
	defer k.core.Unlock()
	k.blackout.Stop()
	k.powerOff()
}

// Reset restarts the firmware, as a host's cold start does. It does nothing without power.
func (k *Kernel) Reset() {
	k.core.Lock()
	defer k.core.Unlock()
	if k.phase != Off {
		k.reset(dpm.ColdStart)
	}
}

func (k *Kernel) powerOff() {
	if k.phase == Off {
		return
	}
	k.halt()
	k.rtc.powerOff(k.config.Chip.RTC)
	k.enter(Off)
}

func (k *Kernel) enter(phase Phase) {
	k.phase = phase
	k.stateChanged()
	if phase == Failed {
		k.log.Printf(journal.State, 0, "failed with %s", k.status.Error)
	} else {
		k.log.Printf(journal.State, 0, "%s", phase)
	}
}

// halt stops all that runs and wipes the memory, which takes READY away.
func (k *Kernel) halt() {
	k.inspect(false)
	k.boot.timer.Stop()
	k.boot.pause.Stop()
	k.readyLost.Stop()
	k.cos.reset()
	k.load.timer.Stop()
	k.cancelDeferred()
	k.downloadLost = k.downloadLost || k.download != nil
	k.download, k.upload = nil, nil
	if k.mailbox != nil {
		k.mailbox.close()
		k.mailbox = nil
	}
	for _, c := range k.channels {
		c.unload()
	}
	k.flags.device = 0
	k.publish()
	k.wipe()
}

func (k *Kernel) wipe() {
	k.image.Fill(0, 0)
	for _, o := range k.owned {
		o.written = o.written[:0]
	}
	k.flags.forget()
	k.sync.forget()
	k.resetCookie.seen.Store(0)
	k.registers.forget()
	for _, c := range k.channels {
		c.flags.forget()
		c.watchdog.cell.seen.Store(0)
	}
	k.status, k.boot.ignoredReset = dpm.SystemStatus{}, false
}

// restart takes the device down, and up again after the given time.
func (k *Kernel) restart(mode dpm.ResetMode, after time.Duration) {
	k.halt()
	k.boot.mode = mode
	if after == 0 {
		k.finishStart()
		return
	}
	next, err := k.findFirmware()
	k.boot.updating = err == nil && next != k.boot.firmware && mode != dpm.LoaderStart
	k.enter(Starting)
	k.boot.timer.Start(after)
}

func (k *Kernel) finishStart() {
	if k.phase == BootLoader { // the second half of an update start
		k.reset(dpm.ColdStart)
		return
	}
	k.judgeStart()
}

// comeUp ends a start. Unless failure is 0, a fault makes it fail.
func (k *Kernel) comeUp(failure dpm.SystemError) {
	if k.boot.hasRun {
		k.wipe() // of whatever the host wrote in the meantime
	}
	cold := k.boot.cold
	k.boot.hasRun, k.boot.cold, k.boot.updating = true, false, false
	k.rtc.start(k.config.Chip.RTC, k.core.Now())

	switch boot := k.config.Boot; {
	case boot.BadMemory:
		k.image.Fill(0, dpm.BadMemory)
		k.enter(Defective)
	case boot.RAM && cold:
		k.startROMLoader()
	case boot.Error != 0 || failure != 0:
		k.status.Error = cmp.Or(boot.Error, failure)
		k.startSystem(Failed)
	case boot.LoaderError != 0:
		k.status.BootError = boot.LoaderError
		k.startSystem(BootLoader)
	case k.boot.mode == dpm.ColdStart || k.boot.mode == dpm.WarmStart:
		k.startOperatingSystem()
	default:
		k.startSystem(BootLoader)
		if k.boot.mode == dpm.UpdateStart {
			k.boot.timer.Start(2 * k.resetTime())
		}
	}
}

func (k *Kernel) startOperatingSystem() {
	k.identity = k.config.Security.Identity()
	firmware, err := k.findFirmware()
	if err != nil {
		k.log.Printf(journal.Note, 0, "staying in the boot loader: %v", err)
		k.status.BootError = uint32(statusOf(err))
	}
	if err != nil || k.config.Boot.RAM && !firmware.hasBase {
		k.startSystem(BootLoader)
		return
	}
	k.boot.firmware, k.boot.baseSystem = firmware, k.hasBaseSystem()
	k.startSystem(Running)
	for i, c := range k.channels {
		c.load(firmware.channels[i])
	}
	k.showChannelTable()
}

func (k *Kernel) hasBaseSystem() bool {
	modules, found, _ := k.newestFile(nxfile.Firmware, folders...)
	return found && len(modules) == 0
}

// startSystem brings the system channel up.
func (k *Kernel) startSystem(phase Phase) {
	k.identity, k.mac = k.config.Security.Identity(), k.config.Security.MAC()
	k.enter(phase)
	k.resetLoadMeter()
	k.showSystemStatus()
	k.showChannelTable()
	k.infoBlock.store(dpm.SystemInfoOffset, k.systemInfo())
	if phase == Failed {
		k.flags.device = dpm.Error
		return
	}
	k.mailbox = newMailbox(k, nil, dpm.SystemChannel(), &k.flags)
	k.flags.device = dpm.Ready | dpm.DeviceCOS
	k.load.timer.Start(k.untilTick())
}
