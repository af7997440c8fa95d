package dpm

import "slices"

// MailboxHeaderSize covers the counter and the reserved word before the packet.
const MailboxHeaderSize = 4

// Mailbox is a window on a send or receive mailbox (tables 37 and 59). Touch its packet
// only while the mailbox's pair of flags gives you the turn.
type Mailbox struct {
	image       *Image
	start, size int // of the packet
}

// Mailbox returns the mailbox that lies in block.
func (m *Image) Mailbox(block Block) Mailbox {
	return Mailbox{image: m, start: block.Offset + MailboxHeaderSize, size: block.Size - MailboxHeaderSize}
}

// Size returns how many bytes the packet can have.
func (b Mailbox) Size() int { return b.size }

// Append appends the bytes from and up to two offsets of the packet.
func (b Mailbox) Append(data []byte, from, to int) []byte {
	end := len(data)
	data = slices.Grow(data, to-from)[:end+to-from]
	clear(data[end:])
	if m := b.image; m.file == nil {
		m.Read(b.start+from, data[end:])
	} else {
		m.Guard(func() { copy(data[end:], b.packet()[from:to]) })
	}
	return data
}

// Write puts a packet in. Between processes, the flag that follows orders a plain copy;
// within one, the race detector needs it word by word.
func (b Mailbox) Write(packet []byte) {
	if m := b.image; m.file == nil {
		m.Write(b.start, packet[:min(len(packet), b.size)])
	} else {
		m.Guard(func() { copy(b.packet(), packet) })
	}
}

func (b Mailbox) packet() []byte { return b.image.bytes[b.start:][:b.size:b.size] }

func (b Mailbox) counter() Word { return b.image.Word(b.start - MailboxHeaderSize) }

// Count returns usPackagesAccepted of a send mailbox, or usWaitingPackages of a
// receive mailbox.
func (b Mailbox) Count() int { return int(b.counter().Load() & 0xFFFF) }

// SetCount writes the counter, and returns what it was.
func (b Mailbox) SetCount(n int) (before int) {
	return int(b.counter().replace(0xFFFFFFFF, uint32(uint16(n))) & 0xFFFF)
}
