package rcx

import (
	"bytes"
	"fmt"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// owned is a block that only the device may write. It remembers what the device
// wrote, and so finds the host's writes before its own would cover them.
type owned struct {
	kernel  *Kernel
	name    string
	block   dpm.Block
	written []byte // the start of the block; the rest is zero
}

func (k *Kernel) own(block dpm.Block, format string, args ...any) *owned {
	o := &owned{kernel: k, block: block, name: fmt.Sprintf(format, args...)}
	k.owned = append(k.owned, o)
	return o
}

func (o *owned) write(offset int, data []byte) {
	o.verify(offset, len(data))
	o.remember(offset, data)
	o.kernel.image.Write(o.block.Offset+offset, data)
}

func (o *owned) store(offset int, block any) { o.write(offset, body.Encode(block)) }

func (o *owned) storeWord(offset int, value uint32) {
	o.write(offset, []byte{byte(value), byte(value >> 8), byte(value >> 16), byte(value >> 24)})
}

func (o *owned) remember(offset int, data []byte) {
	if missing := offset + len(data) - len(o.written); missing > 0 {
		o.written = append(o.written, make([]byte, missing)...)
	}
	copy(o.written[offset:], data)
}

func (o *owned) verify(offset, size int) {
	var chunk [256]byte
	for end := offset + size; offset < end; offset += len(chunk) {
		found := chunk[:min(len(chunk), end-offset)]
		o.kernel.image.Read(o.block.Offset+offset, found)
		if at := firstDifference(found, o.written[min(offset, len(o.written)):]); at >= 0 {
			o.kernel.config.Checker.At(checker.DeviceMemory, o.block.Offset+offset+at, "the host wrote to %s, which belongs to the device", o.name)
			o.remember(offset, found)
		}
	}
}

// firstDifference takes what wanted lacks for zeros. It returns -1 if there is none.
func firstDifference(found, wanted []byte) int {
	if len(wanted) >= len(found) && bytes.Equal(found, wanted[:len(found)]) {
		return -1
	}
	for i, b := range found {
		if i < len(wanted) && b != wanted[i] || i >= len(wanted) && b != 0 {
			return i
		}
	}
	return -1
}

// custody watches a block that the host has handed over and the device has not read yet.
type custody struct {
	held    bool
	content []byte
}

func (c *custody) begin(k *Kernel, offset, size int) {
	if !c.held {
		c.held, c.content = true, append(c.content[:0], make([]byte, size)...)
		k.image.Read(offset, c.content)
	}
}

func (c *custody) verify(k *Kernel, offset int, name string, channel int) {
	if !c.held {
		return
	}
	found := k.read(offset, len(c.content))
	if at := firstDifference(found, c.content); at >= 0 {
		k.config.Checker.At(checker.NotHeld, offset+at, "the host wrote to the %s of %s while the device held it", name, channelName(channel))
		c.content = found
	}
}

func channelName(channel int) string {
	if channel < 0 {
		return "the system channel"
	}
	return fmt.Sprint("channel ", channel)
}

func (m *mailbox) verifyCustody() {
	m.custody.verify(m.kernel, m.layout.Send.Offset+dpm.MailboxHeaderSize, "send mailbox", m.channel())
}

func (c *Channel) verifyCustody() {
	c.exchange.custody.verify(c.kernel, c.layout.Output.Offset, "output image", c.layout.Number)
}

// verifyReceived compares the start of the receive mailbox with what the device left there.
func (m *mailbox) verifyReceived(size int) {
	m.found = m.receive.Append(m.found[:0], 0, size)
	if at := firstDifference(m.found, m.written); at >= 0 {
		m.kernel.config.Checker.At(checker.DeviceMemory, m.layout.Receive.Offset+dpm.MailboxHeaderSize+at,
			"the host wrote to the receive mailbox of %s, which belongs to the device", channelName(m.channel()))
		m.remember(m.found)
	}
}

func (m *mailbox) remember(start []byte) {
	m.written = append(m.written, start[copy(m.written, start):]...)
}

func (m *mailbox) show(out []byte) {
	m.verifyReceived(len(out))
	m.remember(out)
	m.receive.Write(out)
}

func (m *mailbox) showCount(box dpm.Mailbox, offset int, shown *int, n int) {
	if box.SetCount(n) != *shown {
		m.kernel.config.Checker.At(checker.DeviceMemory, offset,
			"the host wrote to a mailbox counter of %s, which belongs to the device", channelName(m.channel()))
	}
	*shown = n
}
