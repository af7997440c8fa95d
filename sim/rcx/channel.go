package rcx

import (
	"errors"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// Channel is a communication channel, as its [Stack] sees it. Its methods are
// called on the core.
type Channel struct {
	kernel *Kernel
	config ChannelConfig
	layout dpm.Channel
	words  dpm.ChannelWords
	flags  handshake
	task   task
	wakeUp *Timer

	watchdog watchdog
	exchange exchange

	statusBlock, extendedBlock, inputImage *owned
	conduct                                conduct
	cos                                    gate
	readyLost                              mishap.Pause
	channelState
}

// channelState is all that a system reset forgets.
type channelState struct {
	stack    Stack // nil while no firmware is loaded
	firmware Firmware
	mailbox  *mailbox

	ready, running, busOn bool
	locked                bool
	configNew             bool
	configDeleted         bool
	failure               packet.Status
	errorCount            uint32
	network               Network
	slaveLists            []byte // of network
	application           *application

	// stale is set while the status blocks do not show all of the above.
	stale bool
	// shown is ulCommunicationCOS as in the memory; unsignalled is set while the
	// host has not been told that it changed.
	shown       dpm.ChannelFlags
	unsignalled bool
}

func newChannel(k *Kernel, layout dpm.Channel, config ChannelConfig) *Channel {
	c := &Channel{kernel: k, config: config, layout: layout, words: k.image.ChannelWords(layout)}
	c.flags.cell = k.image.ChannelCell(layout)
	c.statusBlock = k.own(layout.Status, "the common status block of channel %d", layout.Number)
	c.extendedBlock = k.own(layout.Extended, "the extended status block of channel %d", layout.Number)
	c.inputImage = k.own(layout.Input, "the input image of channel %d", layout.Number)
	k.own(layout.FastInput, "the high-priority input image of channel %d", layout.Number)
	c.task = task{kernel: k, serve: c.serve}
	c.wakeUp = k.core.NewTimer(c.start)
	c.watchdog.cell.word = c.words.DeviceWatchdog
	c.watchdog.timer = k.core.NewTimer(c.watchdogExpired)
	c.exchange.timer = k.core.NewTimer(c.cycle)
	return c
}

// load puts a firmware into the channel and starts it.
func (c *Channel) load(m module) {
	if m.stack == 0 {
		return
	}
	c.stop()
	c.stack, c.firmware = c.config.Stacks[m.stack-1], m.firmware
	if c.mailbox == nil {
		c.mailbox = newMailbox(c.kernel, c, c.layout, &c.flags)
		c.watchdog.time = c.config.Watchdog
		c.exchange.configure(c.config)
	}
	c.configDeleted = false
	c.start()
}

func (c *Channel) unload() {
	if c.stack == nil {
		return
	}
	c.mailbox.close()
	c.cos.reset()
	c.stop()
	c.channelState = channelState{}
}

// initialise is section 4.9.2.2.
func (c *Channel) initialise() {
	c.logState("init")
	c.stop()
	c.wakeUp.Start(lowTime)
}

func (c *Channel) stop() {
	c.wakeUp.Stop()
	c.watchdog.timer.Stop()
	c.readyLost.Stop()
	c.watchdog.gate.reset()
	c.exchange.inGate.reset()
	c.exchange.outGate.reset()
	c.exchange.custody.held = false
	if c.running {
		c.switchBus(false)
		c.stack.Stop()
	}
	c.exchange.timer.Stop() // only now, since turning the bus off schedules a cycle
	c.ready, c.running, c.network = false, false, Network{}
	c.slaveLists = c.network.SlaveLists()
	c.failure, c.errorCount = packet.OK, 0
	c.touch()
}

func (c *Channel) start() {
	c.ready, c.configNew = true, false
	c.touch()
	c.resetWatchdog()
	setup, err := c.startStack()
	if err != nil {
		c.logState("not configured: %v", err)
		c.fail(statusOf(err))
		return
	}
	c.running = true
	commands := c.commands() // section 4.9.2.2
	c.locked = commanded(commands, dpm.CommandLock|dpm.EnableLock)
	c.prepareImages(setup)
	c.switchBus(c.config.AutoStart || commanded(commands, dpm.CommandBusOn|dpm.EnableBusOn))
	c.exchangeFirst()
}

func (c *Channel) startStack() (Setup, error) {
	file, err := c.kernel.config.Files.Read(fs.Folder(c.layout.Number), ConfigFile)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotFound):
		return Setup{}, fileError(err)
	case err != nil && c.configDeleted:
		return Setup{}, because(packet.NotConfigured, "the host deleted the configuration")
	}
	setup, err := c.stack.Start(c, file)
	if err != nil {
		return setup, because(packet.ConfigurationFault, "%v", err)
	}
	if setup.Input.end() > c.layout.Input.Size || setup.Output.end() > c.layout.Output.Size {
		c.stack.Stop()
		return setup, because(packet.ConfigurationFault, "the process data does not fit the images")
	}
	return setup, nil
}

// setBus carries out the host's Bus On or Bus Off (section 4.4).
func (c *Channel) setBus(on bool) error {
	switch {
	case on && c.failure != packet.OK:
		return because(c.failure, "the bus stays off until a channel init")
	case c.running:
		c.switchBus(on)
	}
	return nil
}

func (c *Channel) switchBus(on bool) {
	if on == c.busOn {
		return
	}
	c.busOn = on
	c.logState("bus %s", onOff(on))
	c.stack.SetBus(on)
	c.scheduleCycle(0)
	c.touch()
}

func (c *Channel) setLock(locked bool) {
	if locked != c.locked {
		c.locked = locked
		c.logState("configuration lock %s", onOff(locked))
		c.touch()
	}
}

func onOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func (c *Channel) fail(status packet.Status) {
	c.failure = status
	c.errorCount++
	c.touch()
}

// touch notes that the status blocks and the LED may have changed.
func (c *Channel) touch() {
	c.stale = true
	c.kernel.stateChanged()
}

func (c *Channel) logState(format string, args ...any) {
	c.kernel.log.Printf(journal.State, 0, "channel %d: "+format, append([]any{c.layout.Number}, args...)...)
}

func (c *Channel) step() {
	if c.stack == nil {
		return
	}
	if c.acknowledge(dpm.HostCOS, &c.cos, "cos") {
		c.obey(c.commands())
	}
	if c.running {
		c.serveWatchdog()
		c.serveImages()
	}
	c.mailbox.accept()
	c.showStatus()
}

// acknowledge answers a toggle of the host, unless there is none or a fault holds it back.
func (c *Channel) acknowledge(pair dpm.Flags, g *gate, op string) bool {
	return c.flags.differs(pair) && c.kernel.passes(g, op, c.layout.Number) && c.flags.acknowledge(pair)
}

// showsReady is false also while a fault has taken READY away.
func (c *Channel) showsReady() bool { return c.ready && !c.readyLost.Running() }

func (c *Channel) commands() dpm.Commands { return dpm.Commands(c.words.Commands.Load()) }

func commanded(commands, bits dpm.Commands) bool { return commands&bits == bits }

// obey acts on the commands whose enable bits are set (section 2.4.4). During a
// channel init they wait for its end.
func (c *Channel) obey(commands dpm.Commands) {
	if !c.ready {
		return
	}
	if commands&dpm.EnableLock != 0 {
		c.setLock(commands&dpm.CommandLock != 0)
	}
	if commands&dpm.EnableBusOn != 0 {
		if err := c.setBus(commands&dpm.CommandBusOn != 0); err != nil {
			c.mailbox.note("Bus On is ignored: %v", err)
		}
	}
	if commanded(commands, dpm.CommandDMA|dpm.EnableDMA) {
		c.mailbox.note("DMA stays off: only a PCI card has it")
	}
	switch {
	case !commanded(commands, dpm.CommandInit|dpm.EnableInit):
	case c.locked:
		c.mailbox.note("the channel init is ignored: the configuration is locked")
	default:
		c.initialise()
	}
}
