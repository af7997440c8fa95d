// Package capture turns the journal into pcapng. The frames are the real ones; the
// Ethernet, IP and TCP around them are made up, with the ports of the real devices,
// so that Wireshark knows them wherever the daemon listened.
package capture

import (
	"bytes"
	"cmp"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"

	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// The ports under which the faces appear.
const (
	NetlinkPort  = 1099
	S7Port       = 102
	ModbusPort   = 502
	NetXPort     = 50111
	NetIdentPort = 25383
	// SISPort is ours: SIS is a serial protocol.
	SISPort = sis.CapturePort
	// MailboxPort is the system mailbox, as UDP. Channel n has the n+1st port after it.
	MailboxPort = 50120
)

var tcpPorts = map[string]uint16{"netlink": NetlinkPort, "s7": S7Port, "netx": NetXPort, "modbus": ModbusPort, "sis": SISPort}

// Format is a [recordfile.Format]. Each device is an interface of its own name.
type Format struct {
	buffer     bytes.Buffer
	frame      gopacket.SerializeBuffer
	writer     *pcapgo.NgWriter
	interfaces map[string]int // of this file
	devices    map[string]int
	streams    map[streamKey]*stream
	err        error
}

// Kind implements [recordfile.Format].
func (*Format) Kind() (noun, magic string) { return "capture", "\n\r\r\n" }

// Begin implements [recordfile.Format].
func (f *Format) Begin() {
	if f.devices == nil {
		f.devices, f.streams, f.frame = map[string]int{}, map[streamKey]*stream{}, gopacket.NewSerializeBuffer()
	}
	f.writer, f.interfaces = nil, map[string]int{"": 0}
}

// Encode implements [recordfile.Format].
func (f *Format) Encode(entries []journal.Entry) (records []byte, err error) {
	f.buffer.Reset()
	if f.writer == nil {
		options := pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "netx-sim"}}
		if f.writer, err = pcapgo.NewNgWriterInterface(&f.buffer, interfaceNamed("all devices"), options); err != nil {
			return nil, err
		}
	}
	for i := range entries {
		f.add(&entries[i])
	}
	err = cmp.Or(f.err, f.writer.Flush())
	return f.buffer.Bytes(), err
}

func interfaceNamed(name string) pcapgo.NgInterface {
	return pcapgo.NgInterface{Name: name, LinkType: layers.LinkTypeEthernet, TimestampResolution: 9}
}

func (f *Format) add(e *journal.Entry) {
	isFrame := len(e.Data) > 0 && (e.Kind == journal.Request || e.Kind == journal.Answer || e.Kind == journal.Indication)
	switch port, isTCP := tcpPorts[e.Face]; {
	case isTCP:
		f.addTCP(e, port, isFrame)
	case !isFrame:
	case e.Face == "mailbox":
		f.addUDP(e, MailboxPort+uint16(e.Client))
	case e.Face == "netident":
		f.addUDP(e, NetIdentPort)
	}
}

func (f *Format) write(e *journal.Entry, parts ...gopacket.SerializableLayer) {
	index, known := f.interfaces[e.Device]
	if !known && f.err == nil {
		index, f.err = f.writer.AddInterface(interfaceNamed(e.Device))
		f.interfaces[e.Device] = index
	}
	f.err = cmp.Or(f.err, gopacket.SerializeLayers(f.frame, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, parts...))
	if frame := f.frame.Bytes(); f.err == nil {
		f.err = f.writer.WritePacket(captureInfo(e.Time, index, len(frame)), frame)
	}
}

func captureInfo(at time.Time, index, size int) gopacket.CaptureInfo {
	return gopacket.CaptureInfo{Timestamp: at, InterfaceIndex: index, CaptureLength: size, Length: size}
}
