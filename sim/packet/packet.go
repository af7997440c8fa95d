// Package packet is the rcX packet that travels through a mailbox: its header,
// and the names of commands and status codes (DPM manual 4.1 and chapter 6).
//
// A request has an even command. Its answer repeats the header with the command
// plus one and a [Status]:
//
//	request := packet.Packet{Header: packet.Header{Dest: packet.System, Cmd: packet.IdentifyHardware}}
//	answer, err := card.Mailbox().Transfer(ctx, request)
//
// It neither decodes a packet's data nor joins fragments; the calls of package host
// do. docs/packets.md lists the commands that are served.
package packet

import "encoding/binary"

// HeaderSize is the size of a packet without data.
const HeaderSize = 40

// Destinations (table 66). Communication channel n is FirstChannel + n.
const (
	System       = 0x00
	FirstChannel = 0x01
	// Local is whoever owns the mailbox.
	Local = 0x20
)

// Sequence is a packet's place in a fragmented transfer (table 68).
type Sequence uint32

// The places in a sequence. They are bits 6 and 7 of Header.Ext.
const (
	Single Sequence = 0x00
	First  Sequence = 0x80
	Middle Sequence = 0xC0
	Last   Sequence = 0x40
)

// Header is RCX_PACKET_HEADER (table 65).
type Header struct {
	Dest   uint32 // ulDest
	Src    uint32 // ulSrc
	DestID uint32 // ulDestId
	SrcID  uint32 // ulSrcId
	Len    uint32 // ulLen, the size of the data
	ID     uint32 // ulId
	Status Status // ulSta
	Cmd    Cmd    // ulCmd
	Ext    uint32 // ulExt
	Route  uint32 // ulRout
}

// Packet is a header with its data.
type Packet struct {
	Header
	Data []byte
}

var le = binary.LittleEndian

// ParseHeader decodes the first HeaderSize bytes of b.
func ParseHeader(b []byte) Header {
	_ = b[HeaderSize-1]
	return Header{
		Dest: le.Uint32(b), Src: le.Uint32(b[4:]), DestID: le.Uint32(b[8:]), SrcID: le.Uint32(b[12:]),
		Len: le.Uint32(b[16:]), ID: le.Uint32(b[20:]), Status: Status(le.Uint32(b[24:])),
		Cmd: Cmd(le.Uint32(b[28:])), Ext: le.Uint32(b[32:]), Route: le.Uint32(b[36:]),
	}
}

// Append appends the header to b.
func (h Header) Append(b []byte) []byte {
	for _, field := range [...]uint32{
		h.Dest, h.Src, h.DestID, h.SrcID, h.Len, h.ID, uint32(h.Status), uint32(h.Cmd), h.Ext, h.Route,
	} {
		b = le.AppendUint32(b, field)
	}
	return b
}

// Append appends the packet to b, with the size of Data as its length.
func (p Packet) Append(b []byte) []byte {
	p.Len = uint32(len(p.Data))
	return append(p.Header.Append(b), p.Data...)
}

// Sequence returns the packet's place in a fragmented transfer.
func (h Header) Sequence() Sequence { return Sequence(h.Ext) & Middle }

// Answers reports whether h is the answer to request, by the fields that
// Hilscher's driver compares.
func (h Header) Answers(request Header) bool {
	return h.Cmd == request.Cmd.Answer() && h.Src == request.Src && h.SrcID == request.SrcID && h.ID == request.ID
}
