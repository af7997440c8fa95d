// Package dpmview decodes a dual-port memory for people: every block, and every field
// with its name from the manual. It only reads, and takes any content.
package dpmview

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim/dpm"
)

// The sides that can own or hold a block.
const (
	Host   = "host"
	Device = "device"
	Both   = "both"
)

// Block is a named stretch of the memory.
type Block struct {
	Name   string `json:"name"`
	Offset int    `json:"offset"`
	Size   int    `json:"size"`
	// Writer is the side that writes it. Holder, for a block with a handshake, is the
	// side whose turn it is now.
	Writer string  `json:"writer"`
	Holder string  `json:"holder,omitempty"`
	Fields []Field `json:"fields"`
}

// Field is one decoded value.
type Field struct {
	Name   string `json:"name"`
	Offset int    `json:"offset"`
	Size   int    `json:"size"`
	Value  string `json:"value"`
}

// Channels finds the channels from the channel table. The memory does not say where
// a variable layout has its other blocks, so those have only control and common status.
func Channels(image *dpm.Image) (channels []dpm.Channel) {
	var table dpm.ChannelTable
	var status dpm.SystemStatus
	image.Load(dpm.ChannelTableOffset, &table)
	image.Load(dpm.SystemStatusOffset, &status)
	offset := dpm.FirstChannelOffset
	for number, entry := range table.Channels {
		standard, _ := dpm.NewLayout(dpm.Shape{Window: dpm.Size, NarrowCells: entry.Cells == dpm.NarrowCells, Channels: make([]dpm.ChannelShape, number+1)})
		c := standard.Channels[number]
		if status.COS&dpm.DefaultMemoryMap == 0 {
			c.Control.Offset, c.Status.Offset = c.Control.Offset-c.Offset+offset, c.Status.Offset-c.Offset+offset
			c = dpm.Channel{Number: number, Offset: offset, Size: c.Status.Offset + c.Status.Size - offset, NarrowCell: c.NarrowCell, Control: c.Control, Status: c.Status}
		}
		if entry.Type == dpm.CommunicationChannel && c.Offset+c.Size <= image.Size() {
			channels = append(channels, c)
		}
		offset += int(min(entry.Size, dpm.Size)) &^ 3
	}
	return channels
}

// Blocks decodes the image, in the order of the offsets.
func Blocks(image *dpm.Image, channels []dpm.Channel) []Block {
	v, system := &view{image: image}, dpm.SystemChannel()
	v.structure("system information", dpm.SystemInfoOffset, Device, &dpm.SystemInfo{})
	v.structure("channel information", dpm.ChannelTableOffset, Device, &dpm.ChannelTable{})
	v.structure("system control", system.Control.Offset, Host, &dpm.SystemControl{})
	v.structure("system status", system.Status.Offset, Device, &dpm.SystemStatus{})
	v.mailboxes("system", system, image.SystemCell())
	v.handshakes(channels)
	for _, c := range channels {
		v.channel(c)
	}
	return v.blocks
}

type view struct {
	image  *dpm.Image
	blocks []Block
}

func (v *view) channel(c dpm.Channel) {
	name, cell, status := fmt.Sprint("channel ", c.Number), v.image.ChannelCell(c), &dpm.CommonStatus{}
	v.structure(name+" control", c.Control.Offset, Host, &dpm.Control{})
	v.structure(name+" common status", c.Status.Offset, Device, status)
	if c.Extended.Size > 0 {
		v.structure(name+" extended status", c.Extended.Offset, Device, &dpm.ExtendedStatus{})
	}
	v.mailboxes(name, c, cell)
	v.processImage(name+" high-priority output", "abPd1Output", c.FastOutput, cell, status.OutputMode)
	v.processImage(name+" high-priority input", "abPd1Input", c.FastInput, cell, status.InputMode)
	v.processImage(name+" output", "abPd0Output", c.Output, cell, status.OutputMode)
	v.processImage(name+" input", "abPd0Input", c.Input, cell, status.InputMode)
}

func (v *view) read(offset, size int) []byte {
	data := make([]byte, size)
	v.image.Read(offset, data)
	return data
}

func side(host bool) string {
	if host {
		return Host
	}
	return Device
}

func differs(cell dpm.Cell, pair dpm.Flags) bool {
	device, host := cell.Load()
	return (device^host)&pair != 0
}

func (v *view) processImage(name, field string, b dpm.Block, cell dpm.Cell, mode dpm.ExchangeMode) {
	if b.Size == 0 {
		return
	}
	holder := side(differs(cell, b.Flag) == (mode == dpm.DeviceControlled))
	if mode == dpm.Uncontrolled {
		holder = Both
	}
	v.blocks = append(v.blocks, Block{
		Name: name, Offset: b.Offset, Size: b.Size, Writer: side(b.HostWrites), Holder: holder,
		Fields: []Field{{field, b.Offset, b.Size, bytesText(v.read(b.Offset, b.Size))}},
	})
}
