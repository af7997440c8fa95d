package dpm

// MailboxHeaderSize covers the counter and the reserved word before the packet.
const MailboxHeaderSize = 4

// Mailbox is a window on a send or receive mailbox (tables 37 and 59).
type Mailbox struct {
	counter Word
	// Packet is the memory that holds the packet. Touch it only while the
	// mailbox's pair of flags gives you the turn.
	Packet []byte
}

// Mailbox returns the mailbox that lies in block.
func (m *Image) Mailbox(block Block) Mailbox {
	end := block.Offset + block.Size
	return Mailbox{counter: m.Word(block.Offset), Packet: m.bytes[block.Offset+MailboxHeaderSize : end : end]}
}

// Count returns usPackagesAccepted of a send mailbox, or usWaitingPackages of a
// receive mailbox.
func (b Mailbox) Count() int { return int(b.counter.Load() & 0xFFFF) }

// SetCount writes the counter.
func (b Mailbox) SetCount(n int) { b.counter.Store(uint32(uint16(n))) }
