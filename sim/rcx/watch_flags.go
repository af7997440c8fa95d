package rcx

import (
	"math/bits"

	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
)

const (
	reservedSystemFlags  dpm.Flags = 0x00C0 // table 28
	reservedChannelFlags dpm.Flags = 0xFC03 // table 41
	reservedCommands               = ^(dpm.EnableDMA<<1 - 1)

	// The host's turn is while these pairs are equal, and while these differ.
	hostAsks    = dpm.HostCOS | dpm.SendMailbox
	hostAnswers = dpm.DeviceCOS | dpm.ReceiveMailbox
)

var pairNames = map[dpm.Flags]string{
	dpm.HostCOS: "HOST_COS_CMD", dpm.DeviceCOS: "NETX_COS_ACK", dpm.SendMailbox: "SEND_MBX_CMD",
	dpm.ReceiveMailbox: "RECV_MBX_ACK", dpm.Output: "PD0_OUT_CMD", dpm.Input: "PD0_IN_ACK",
}

// sampleSystem takes the host's half of the system cell and judges what has changed.
func (k *Kernel) sampleSystem() {
	if before := k.flags.hostFlags(); k.flags.sample() && k.mailbox != nil {
		k.judgeFlags(&k.flags, before, fault.SystemChannel, reservedSystemFlags, hostAsks, hostAnswers)
	}
}

func (c *Channel) sample() {
	before := c.flags.hostFlags()
	if !c.flags.sample() || c.stack == nil {
		return
	}
	asks, answers := hostAsks, hostAnswers
	for pair, mode := range [...]uint8{c.exchange.out.mode, c.exchange.in.mode} {
		switch mode {
		case byHost:
			asks |= dpm.Output << pair
		case byDevice:
			answers |= dpm.Output << pair
		}
	}
	c.kernel.judgeFlags(&c.flags, before, c.layout.Number, reservedChannelFlags, asks, answers)
	c.conduct.note(c, before^c.flags.hostFlags())
	c.kernel.unsettled = true
}

func (k *Kernel) judgeFlags(h *handshake, before dpm.Flags, channel int, reserved, asks, answers dpm.Flags) {
	now, report := h.hostFlags(), k.config.Checker
	k.hostSeen = true
	if set := now & reserved &^ before; set != 0 {
		report.At(checker.ReservedBits, h.cell.Offset(), "the host set the reserved flags 0x%04X of %s", uint16(set), channelName(channel))
	}
	if h.wiped {
		// A driver keeps a copy of its flags, and cannot know at once that the device has restarted.
		h.wiped = false
		return
	}
	differed := h.shown ^ before
	for wrong := (before ^ now) & (asks&differed | answers&^differed); wrong != 0; wrong &= wrong - 1 {
		pair := dpm.Flags(1) << bits.TrailingZeros16(uint16(wrong))
		report.At(checker.ToggleNotHeld, h.cell.Offset(), "the host toggled %s of %s out of turn", pairNames[pair], channelName(channel))
	}
	k.verifyDeviceFlags(h, channel)
}

// verifyDeviceFlags also mends them, or one slip would hang both sides for good.
func (k *Kernel) verifyDeviceFlags(h *handshake, channel int) {
	if device, _ := h.cell.Load(); device != h.shown {
		k.config.Checker.At(checker.DeviceMemory, h.cell.Offset(), "the host wrote to the device's half of the handshake cell of %s", channelName(channel))
		h.cell.SetDevice(h.shown)
	}
}
