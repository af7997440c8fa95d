package netxface

import (
	"context"
	"fmt"
	"hash/crc32"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const (
	// boardName is what Hilscher's drivers call their first card. The device's name is its alias.
	boardName = "cifX0"
	// packetTime is what Hilscher's driver gives a packet for which no timeout is named.
	packetTime = 5 * time.Second
)

// board is an attached card, with what a driver remembers about it.
type board struct {
	face   *Face
	card   *host.Card
	system port

	// The channels are asked for once, and again after a restart. Asking in between
	// would cost a client the answers that it has not fetched yet.
	surveyedCookie uint32 // 0 while a survey is due
	channelCount   uint32
	channels       [dpm.MaxChannels]port
}

// port is the system device or a channel.
type port struct {
	mailbox           *host.Mailbox
	layout            dpm.Channel
	opens, puts, gets uint32

	channel  *host.Channel // nil for the system device
	firmware body.Firmware
}

func newBoard(f *Face, card *host.Card) *board {
	return &board{face: f, card: card, system: port{mailbox: card.Mailbox(), layout: dpm.SystemChannel()}}
}

func (b *board) close() error {
	defer func() { <-b.face.owner }()
	return b.card.Close()
}

func load[Block any](b *board, offset int) (block Block) {
	b.card.Image().Load(offset, &block)
	return block
}

func (b *board) systemInfo() dpm.SystemInfo { return load[dpm.SystemInfo](b, dpm.SystemInfoOffset) }

func (b *board) systemError() dpm.SystemError {
	return load[dpm.SystemStatus](b, dpm.SystemStatusOffset).Error
}

func (b *board) cookie() uint32 { return b.card.Image().Word(dpm.SystemInfoOffset).Load() }

// forget makes a survey due.
func (b *board) forget() { b.surveyedCookie = 0 }

// isStale reports whether a survey is due and the device can answer it.
func (b *board) isStale() bool {
	if b.cookie() != b.surveyedCookie {
		b.forget()
	}
	return b.surveyedCookie == 0 && b.card.Check() == nil
}

// survey learns the channels and their firmware. As with Hilscher's driver, one
// that does not tell its layout is missing from then on.
func (b *board) survey(ctx context.Context) error {
	ctx, cancel := b.face.within(ctx, packetTime)
	defer cancel()
	b.surveyedCookie, b.channelCount = b.cookie(), 0
	for number, entry := range load[dpm.ChannelTable](b, dpm.ChannelTableOffset).Channels {
		if entry.Type != dpm.CommunicationChannel {
			break
		}
		channel, err := b.card.Channel(ctx, number)
		if err != nil {
			return err
		}
		p := &b.channels[number]
		p.channel, p.mailbox, p.layout = channel, channel.Mailbox(), channel.Layout()
		b.channelCount++
		// A channel without firmware refuses this, and stays nameless.
		data, _ := b.card.System().Call(ctx, packet.IdentifyFirmware, body.Encode(uint32(number)))
		p.firmware, _, _ = body.Decode[body.Firmware](data)
	}
	return nil
}

func (b *board) channel(number uint32) (*port, error) {
	if number >= b.channelCount {
		return nil, fmt.Errorf("%w: there is no channel %d; the card has %d", transport.InvalidChannel, number, b.channelCount)
	}
	return &b.channels[number], nil
}

// ready returns NotReady unless the port's mailbox can be used.
func (b *board) ready(p *port) error {
	if b.card.Check() != nil || p.channel != nil && !p.has(dpm.ChannelReady) {
		return transport.NotReady
	}
	return nil
}

func (p *port) has(flag dpm.ChannelFlags) bool { return p.channel.Status().Flags&flag != 0 }

// running returns NotRunning unless the channel is configured.
func (p *port) running() error {
	if !p.has(dpm.ChannelRun) {
		return transport.NotRunning
	}
	return nil
}

func (p *port) mailboxSize() uint32 { return uint32(packet.HeaderSize + p.mailbox.Room()) }

// address stands for the physical one, by which Hilscher's client knows a board after a reconnect.
func (b *board) address() uint32 { return crc32.ChecksumIEEE([]byte(b.face.Name)) }

func (b *board) describe() transport.BoardInformation {
	return transport.BoardInformation{
		Name: transport.NameOf(boardName), Alias: transport.NameOf(b.face.Name), SystemError: b.systemError(),
		PhysicalAddress: b.address(), Channels: b.channelCount, MemorySize: uint32(b.card.Image().Size()), System: b.systemInfo(),
	}
}

func (b *board) describeChannel(p *port) transport.ChannelInformation {
	system, status := b.systemInfo(), p.channel.Status()
	device, host := b.card.Image().ChannelCell(p.layout).Load()
	info := transport.ChannelInformation{
		Board: transport.NameOf(boardName), Alias: transport.NameOf(b.face.Name),
		DeviceNumber: system.DeviceNumber, SerialNumber: system.SerialNumber, Firmware: p.firmware, Error: status.Error,
		Opens: p.opens, Puts: p.puts, Gets: p.gets, MailboxSize: p.mailboxSize(),
		InputAreas: uint32(len(p.inputs())), OutputAreas: uint32(len(p.outputs())), HandshakeSize: 2,
		DeviceFlags: uint32(device), HostFlags: uint32(host),
		HostCOS: uint32(b.commands(p)), DeviceCOS: uint32(status.Flags),
	}
	if p.layout.NarrowCell {
		info.HandshakeSize = 1
	}
	return info
}

func (b *board) commands(p *port) dpm.Commands {
	return load[dpm.Control](b, p.layout.Control.Offset).Commands
}
