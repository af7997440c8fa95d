package rcx

import (
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// patience is how long a host has for what it should do soon. Hilscher's driver looks
// for a change of state every 500 ms.
const patience = 2 * time.Second

// conduct is what the host has ever done on a channel. It outlives resets.
type conduct struct {
	since        time.Time // of its first handshake
	acknowledged bool      // a change of state
	commands     dpm.Commands
}

func (h *conduct) note(c *Channel, toggled dpm.Flags) {
	if h.since.IsZero() {
		h.since = c.kernel.core.Now()
	}
	h.acknowledged = h.acknowledged || toggled&dpm.DeviceCOS != 0
	if toggled&dpm.HostCOS == 0 {
		return
	}
	commands := c.commands()
	h.commands |= commands
	if set := commands & reservedCommands; set != 0 {
		c.kernel.config.Checker.At(checker.ReservedBits, c.layout.Control.Offset,
			"the host set the reserved bits 0x%08X in ulApplicationCOS of channel %d", uint32(set), c.layout.Number)
	}
}

var commandNames = []struct {
	bit  dpm.Commands // its enable bit is the next
	name string
}{{dpm.CommandBusOn, "BUS_ON"}, {dpm.CommandInit, "INIT"}, {dpm.CommandLock, "LOCK_CONFIG"}, {dpm.CommandDMA, "DMA"}}

// look is the checker's. With final, the host has ended.
func (k *Kernel) look(final bool) {
	k.Signal()
	k.core.Lock()
	defer k.core.Unlock()
	if k.closed {
		return
	}
	for _, c := range k.channels {
		c.verifyEnableBits()
	}
	if final && k.download != nil && !k.excused() {
		k.config.Checker.Packet(checker.DownloadSequence, nil, "the download of %q was neither finished nor aborted", k.download.file.name)
	}
	k.inspect(final)
}

// inspect makes the checks that are too slow for the request path.
func (k *Kernel) inspect(final bool) {
	if k.mailbox == nil {
		return
	}
	for _, o := range k.owned {
		o.verify(0, o.block.Size)
	}
	k.verifyDeviceFlags(&k.flags, fault.SystemChannel)
	k.mailbox.inspect(final)
	for _, c := range k.channels {
		if c.stack != nil {
			k.verifyDeviceFlags(&c.flags, c.layout.Number)
			c.mailbox.inspect(final)
			c.verifyCustody()
			c.verifyAcknowledged(final)
		}
	}
}

func (c *Channel) verifyEnableBits() {
	for _, command := range commandNames {
		if seen := c.conduct.commands; seen&command.bit != 0 && seen&(command.bit<<1) == 0 {
			c.conduct.commands &^= command.bit
			c.kernel.config.Checker.At(checker.NoEnableBit, c.layout.Control.Offset,
				"the host sent channel %d the command %s, but never with its enable bit, so nothing happened", c.layout.Number, command.name)
		}
	}
}

func (c *Channel) verifyAcknowledged(final bool) {
	h, k := &c.conduct, c.kernel
	if h.since.IsZero() || h.acknowledged || !c.flags.differs(dpm.DeviceCOS) || !final && k.core.Now().Sub(h.since) < patience {
		return
	}
	h.acknowledged = true // once is enough
	k.config.Checker.At(checker.COSIgnored, c.flags.cell.Offset(),
		"the host uses channel %d but has never acknowledged a change of state, so it hears of no other", c.layout.Number)
}

func (m *mailbox) inspect(final bool) {
	m.verifyCustody()
	m.verifyReceived(m.receive.Size())
	m.showCounters()
	if !m.shown || !m.flags.differs(dpm.ReceiveMailbox) {
		return
	}
	r, now := m.outbox[0], m.kernel.core.Now()
	if r.noticed.IsZero() {
		r.noticed = now
	}
	// A host that has given up on an answer, or expects no indication, is not to blame.
	if r.stray || r.effect != nil || r.reported || r.firings != m.kernel.config.Faults.Firings() || !final && now.Sub(r.noticed) < patience {
		return
	}
	r.reported = true
	m.kernel.config.Checker.Packet(checker.MailboxIgnored, r.out,
		"the host has left %s in the receive mailbox of %s", packet.ParseHeader(r.out).Cmd, channelName(m.channel()))
}

// excused reports whether a download may have broken through no fault of the host.
func (k *Kernel) excused() bool {
	return k.downloadLost || k.downloadFirings != k.config.Faults.Firings()
}

func (k *Kernel) blameDownload(r *Request, err error) error {
	if !k.excused() {
		k.config.Checker.Packet(checker.DownloadSequence, r.in[:packet.HeaderSize], "%v", err)
	}
	return err
}

func (k *Kernel) hasUnfetched() bool {
	waits := func(m *mailbox) bool { return m != nil && m.shown && !m.outbox[0].reported }
	return waits(k.mailbox) || slices.ContainsFunc(k.channels, func(c *Channel) bool { return waits(c.mailbox) })
}
