package dpm

import (
	"fmt"
	"math/bits"
)

// Fixed places (table 8).
const (
	SystemInfoOffset    = 0x0000
	ChannelTableOffset  = 0x0030
	SystemControlOffset = 0x00B8
	SystemStatusOffset  = 0x00C0
	HandshakeOffset     = 0x0200
	FirstChannelOffset  = 0x0300

	// MaxChannels is how many communication channels a device can have.
	MaxChannels = 4
	// TableEntries is the length of the channel table; an index into it is an "area".
	TableEntries = 8
)

const (
	firstChannelArea = 2
	channelAlignment = 256
	// chipRegisters is where drivers expect the netX's own registers in a full window.
	chipRegisters = Size - 512
)

// BlockType says what a block is (table 78).
type BlockType uint32

// The block types that occur.
const (
	ImageBlock          BlockType = 2
	FastImageBlock      BlockType = 3
	MailboxBlock        BlockType = 4
	ControlBlock        BlockType = 5
	CommonStatusBlock   BlockType = 6
	ExtendedStatusBlock BlockType = 7
	InfoBlock           BlockType = 9
)

// Block is a stretch of the image with one purpose. A block of size 0 is absent.
type Block struct {
	Type BlockType
	// Offset counts from the start of the image.
	Offset, Size int
	// HostWrites tells the direction.
	HostWrites bool
	// Flag is the pair of handshake flags that guards the block, if any.
	Flag Flags
}

// Bit returns the position of Flag in its cell, or 0 if there is none.
func (b Block) Bit() int { return bits.TrailingZeros16(uint16(b.Flag)) % 16 }

// Channel says where the blocks of one channel lie.
type Channel struct {
	Number       int
	Offset, Size int
	// NarrowCell is set if each half of the handshake cell has 8 bits, not 16.
	NarrowCell bool

	Info, Control, Status, Extended Block
	Send, Receive                   Block
	Output, Input                   Block
	FastOutput, FastInput           Block
}

// Area returns the index of a communication channel in the channel table.
func (c Channel) Area() int { return firstChannelArea + c.Number }

// Blocks lists the blocks that are present, in the order in which the device
// reports them. Drivers number the images in that order, so the large ones come first.
func (c Channel) Blocks() []Block {
	var present []Block
	for _, b := range []Block{
		c.Info, c.Control, c.Status, c.Extended, c.Send, c.Receive, c.Output, c.Input, c.FastOutput, c.FastInput,
	} {
		if b.Size > 0 {
			present = append(present, b)
		}
	}
	return present
}

// SystemChannel returns the blocks of the system channel, which never move (table 9).
func SystemChannel() Channel {
	return Channel{
		Size:       HandshakeOffset,
		NarrowCell: true,
		Info:       Block{Type: InfoBlock, Offset: SystemInfoOffset, Size: 48 + 16*TableEntries},
		Control:    Block{Type: ControlBlock, Offset: SystemControlOffset, Size: 8, HostWrites: true},
		Status:     Block{Type: CommonStatusBlock, Offset: SystemStatusOffset, Size: 64},
		Send:       Block{Type: MailboxBlock, Offset: 0x0100, Size: 128, HostWrites: true, Flag: SendMailbox},
		Receive:    Block{Type: MailboxBlock, Offset: 0x0180, Size: 128, Flag: ReceiveMailbox},
	}
}

// Shape describes the memory that [NewLayout] is to lay out.
type Shape struct {
	// Window is [Size] or [SmallSize].
	Window      int
	NarrowCells bool
	// Variable packs each channel as tightly as its ChannelShape allows (section
	// 2.3.3). Without it, only the number of Channels counts.
	Variable bool
	Channels []ChannelShape
}

// ChannelShape gives the sizes in bytes of a channel in the variable layout.
type ChannelShape struct {
	// MailboxSize is that of each mailbox, with its counter.
	MailboxSize           int
	InputSize, OutputSize int
	ExtendedStatus        bool
}

// Layout says where the communication channels lie.
type Layout struct {
	Window   int
	Variable bool
	Channels []Channel
}

// NewLayout places the channels one after the other, and fails if they do not fit.
func NewLayout(shape Shape) (Layout, error) {
	if shape.Window != Size && shape.Window != SmallSize {
		return Layout{}, fmt.Errorf("the window has %d bytes; it must have %d or %d", shape.Window, SmallSize, Size)
	}
	if n := len(shape.Channels); n < 1 || n > MaxChannels {
		return Layout{}, fmt.Errorf("a device has 1 to %d channels, not %d", MaxChannels, n)
	}
	layout := Layout{Window: shape.Window, Variable: shape.Variable}
	end := FirstChannelOffset
	for number, sizes := range shape.Channels {
		if !shape.Variable {
			sizes = ChannelShape{MailboxSize: 1600, InputSize: 5760, OutputSize: 5760, ExtendedStatus: true}
		}
		if err := sizes.check(); err != nil {
			return Layout{}, fmt.Errorf("channel %d: %w", number, err)
		}
		channel := placeChannel(end, sizes, shape)
		channel.Number = number
		layout.Channels = append(layout.Channels, channel)
		end += channel.Size
	}
	if room := min(shape.Window, chipRegisters); end > room {
		return Layout{}, fmt.Errorf("%d channels need %d bytes, but a window of %d KiB has room for %d",
			len(shape.Channels), end, shape.Window>>10, room)
	}
	return layout, nil
}

func (s ChannelShape) check() error {
	switch {
	case s.MailboxSize < 128 || s.MailboxSize > 1600:
		return fmt.Errorf("a mailbox has 128 to 1600 bytes, not %d", s.MailboxSize)
	case min(s.InputSize, s.OutputSize) < 0 || max(s.InputSize, s.OutputSize) > Size:
		return fmt.Errorf("images of %d and %d bytes do not fit", s.InputSize, s.OutputSize)
	}
	return nil
}

// placeChannel follows the order of table 38.
func placeChannel(start int, sizes ChannelShape, shape Shape) Channel {
	next := start + 8 // room for a handshake cell of its own, which no firmware uses
	place := func(b Block) Block {
		if b.Size == 0 {
			return Block{}
		}
		b.Offset = next
		next += roundUp(b.Size, 4)
		return b
	}
	c := Channel{Offset: start, NarrowCell: shape.NarrowCells}
	c.Control = place(Block{Type: ControlBlock, Size: 8, HostWrites: true})
	c.Status = place(Block{Type: CommonStatusBlock, Size: 64})
	if sizes.ExtendedStatus {
		c.Extended = place(Block{Type: ExtendedStatusBlock, Size: 432})
	}
	c.Send = place(Block{Type: MailboxBlock, Size: sizes.MailboxSize, HostWrites: true, Flag: SendMailbox})
	c.Receive = place(Block{Type: MailboxBlock, Size: sizes.MailboxSize, Flag: ReceiveMailbox})
	if !shape.Variable {
		c.FastOutput = place(Block{Type: FastImageBlock, Size: 64, HostWrites: true, Flag: FastOutput})
		c.FastInput = place(Block{Type: FastImageBlock, Size: 64, Flag: FastInput})
		if shape.NarrowCells {
			c.FastOutput, c.FastInput = Block{}, Block{} // their flags, bits 8 and 9, do not exist
		}
		next += 256 // reserved
	}
	c.Output = place(Block{Type: ImageBlock, Size: sizes.OutputSize, HostWrites: true, Flag: Output})
	c.Input = place(Block{Type: ImageBlock, Size: sizes.InputSize, Flag: Input})
	c.Size = roundUp(next-start, channelAlignment)
	return c
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
