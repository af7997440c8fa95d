package rcx

import (
	"errors"
	"fmt"
	"sync"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/secmem"
)

// Kernel is one device's operating system. Its methods lock the core themselves.
type Kernel struct {
	config   Config
	core     *Core
	image    *dpm.Image
	log      *journal.Source
	traffic  *journal.Source
	services map[packet.Cmd]service

	phase    Phase
	closed   bool
	identity secmem.Identity // as read at the last start
	mac      [6]byte
	status   dpm.SystemStatus
	boot     bootState

	flags, sync handshake
	resetCookie watchedWord
	registers   chipRegisters
	mailbox     *mailbox
	task        task
	channels    []*Channel
	goroutines  sync.WaitGroup

	deferred []*deferredAction
	download *download
	upload   *upload
	// These say whether the device or a fault has broken the latest download.
	downloadLost    bool
	downloadFirings uint64
	rtc             realTimeClock
	load            loadMeter

	owned                  []*owned
	infoBlock, statusBlock *owned
	hostSeen               bool // since the last tick
	cos                    gate
	strikes                []fault.Effect
	readyLost, blackout    mishap.Pause

	// unsettled is set while something has happened that the memory does not show yet.
	unsettled bool
	// changed is set while OnChange has not been told.
	changed bool
}

// New returns a kernel that is switched off.
func New(config Config) (*Kernel, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	k := &Kernel{config: config, core: config.Core, image: config.Image, services: services, phase: Off}
	k.log = config.Journal.Source(config.Name, "device", nil)
	k.traffic = config.Journal.Source(config.Name, "mailbox", k.describe)
	k.flags.cell, k.sync.cell = k.image.SystemCell(), k.image.SyncCell()
	k.resetCookie.word = k.image.Word(dpm.SystemControlOffset)
	k.registers.attach(k.image)
	k.task = task{kernel: k, serve: k.serveSystem}
	k.boot.timer = k.core.NewTimer(k.finishStart)
	k.load.timer = k.core.NewTimer(k.tick)
	k.infoBlock = k.own(dpm.SystemChannel().Info, "the system information block")
	k.statusBlock = k.own(dpm.SystemChannel().Status, "the system status block")
	for i, layout := range config.Layout.Channels {
		k.channels = append(k.channels, newChannel(k, layout, config.Channels[i]))
	}
	k.core.settle = k.settle
	config.Faults.Listen(k.strikeNow)
	config.Checker.OnLook(k.look)
	return k, nil
}

func (c Config) check() error {
	switch {
	case c.Core == nil || c.Image == nil || c.Files == nil || c.Security == nil:
		return errors.New("a kernel needs Core, Image, Files and Security")
	case c.Image.Size() != c.Layout.Window:
		return fmt.Errorf("the image has %d bytes and the layout %d", c.Image.Size(), c.Layout.Window)
	case len(c.Channels) != len(c.Layout.Channels):
		return fmt.Errorf("%d channels are configured and %d laid out", len(c.Channels), len(c.Layout.Channels))
	case c.Boot.RAM && c.Image.Size() != dpm.Size:
		return errors.New("a RAM card needs the full window, which holds the chip's registers")
	}
	for i, channel := range c.Channels {
		if len(channel.Stacks) == 0 {
			return fmt.Errorf("channel %d has no stack", i)
		}
	}
	return nil
}

// Close switches the device off and waits for its tasks. After it, only Poll
// still reads the image.
func (k *Kernel) Close() {
	k.core.Lock()
	k.blackout.Stop()
	k.powerOff()
	k.closed = true
	k.core.Unlock()
	k.goroutines.Wait()
}

// Poll looks at what the host writes, acts on any change, and reports whether
// there was one. Without a change it takes no lock, so it can be called in a spin.
func (k *Kernel) Poll() (acted bool) {
	if k.image.Guard(func() { acted = k.hostActed() }); acted {
		k.Signal()
	}
	return acted
}

// Signal tells the kernel that the host has written something. A host in the same
// process calls it in place of waiting for a poller. It is safe after Close.
func (k *Kernel) Signal() {
	k.core.Lock()
	defer k.core.Unlock()
	if k.closed {
		return
	}
	k.sampleSystem()
	k.sync.sample()
	k.resetCookie.sample()
	k.registers.sample()
	for _, c := range k.channels {
		c.sample()
		c.watchdog.cell.sample()
	}
	k.unsettled = true
}

// Words returns those of which one changes whenever Poll has work.
func (k *Kernel) Words() []dpm.Word {
	// The cookie counts only with the flag that follows it.
	words := []dpm.Word{k.flags.cell.Word(), k.sync.cell.Word()}
	for _, c := range k.channels {
		words = append(words, c.flags.cell.Word(), c.watchdog.cell.word)
	}
	if k.config.Boot.RAM {
		words = append(words, k.registers.systemState.word, k.registers.hostReset.word)
	}
	return words
}

func (k *Kernel) hostActed() bool {
	for _, c := range k.channels {
		if c.flags.hostActed() || c.watchdog.cell.hostActed() {
			return true
		}
	}
	return k.flags.hostActed() || k.sync.hostActed() || k.resetCookie.hostActed() || k.registers.hostActed()
}

// settle runs whenever the core is given back. It does all that has become
// possible, and only then shows the host the result.
func (k *Kernel) settle() {
	if !k.unsettled {
		return
	}
	for k.unsettled {
		k.unsettled = false
		k.step()
	}
	k.publish()
	if k.changed {
		k.changed = false
		if k.config.OnChange != nil {
			k.config.OnChange(k.state())
		}
	}
}

func (k *Kernel) step() {
	k.serveStrikes()
	k.serveRegisters()
	k.serveResetFlag()
	if k.mailbox != nil {
		k.mailbox.deliver()
	}
	for _, c := range k.channels {
		if c.mailbox != nil {
			c.mailbox.deliver()
		}
	}
	// Before more is accepted: a restart that was waiting for its answer to be
	// fetched comes before the host's next packet.
	k.runDeferred()
	if k.mailbox == nil {
		return
	}
	if k.flags.differs(dpm.HostCOS) && k.passes(&k.cos, "cos", fault.SystemChannel) {
		k.flags.toggle(dpm.HostCOS)
	}
	for _, c := range k.channels {
		c.step()
	}
	k.mailbox.accept()
}

// publish ends with the system cell, so that READY announces all the rest.
func (k *Kernel) publish() {
	raised := k.sync.publish()
	for _, c := range k.channels {
		raised = c.flags.publish() || raised
	}
	if raised = k.flags.publish() || raised; raised && k.config.Interrupt != nil {
		k.config.Interrupt()
	}
}

// stateChanged notes a change that the LEDs or OnChange may show.
func (k *Kernel) stateChanged() { k.changed, k.unsettled = true, true }

func (k *Kernel) describe(e *journal.Entry) {
	p := packet.Packet{Header: packet.ParseHeader(e.Data), Data: e.Data[packet.HeaderSize:]}
	e.Command = p.Cmd.String()
	if p.Cmd.IsAnswer() {
		e.Result = p.Status.String()
	}
	for _, channel := range k.config.Channels {
		for _, stack := range channel.Stacks {
			stack.Describe(p, e)
		}
	}
}
