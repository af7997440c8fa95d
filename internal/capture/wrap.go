package capture

import (
	"net"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"github.com/netx-sim/netx-sim/sim/journal"
)

const (
	// Clients count up from firstClientPort, below the ports of the faces.
	firstClientPort = 32768
	clientPorts     = 12000
	maxDatagram     = 65507
)

type endpoint struct {
	mac net.HardwareAddr
	ip  net.IP
}

// The addresses are those set aside for documentation and for tests.
var (
	client    = endpoint{net.HardwareAddr{2, 0, 0, 0, 0, 1}, net.IP{192, 0, 2, 1}}
	broadcast = endpoint{layers.EthernetBroadcast, net.IPv4bcast.To4()}
)

// device gives the devices 198.18.0.1 and up, in the order of their first frames.
func (f *Format) device(name string) endpoint {
	if name == "" {
		return broadcast
	}
	if f.devices[name] == 0 {
		f.devices[name] = len(f.devices) + 1
	}
	high, low := byte(f.devices[name]>>8), byte(f.devices[name])
	return endpoint{net.HardwareAddr{2, 0, 0, 1, high, low}, net.IP{198, 18, high, low}}
}

func (f *Format) envelope(e *journal.Entry, toDevice bool, protocol layers.IPProtocol) (*layers.Ethernet, *layers.IPv4) {
	from, to := f.device(e.Device), client
	if toDevice {
		from, to = to, from
	}
	return &layers.Ethernet{SrcMAC: from.mac, DstMAC: to.mac, EthernetType: layers.EthernetTypeIPv4},
		&layers.IPv4{Version: 4, TTL: 64, Protocol: protocol, SrcIP: from.ip, DstIP: to.ip}
}

func ports(e *journal.Entry, toDevice bool, own uint16) (source, destination uint16) {
	other := uint16(firstClientPort + e.Client%clientPorts)
	if toDevice {
		return other, own
	}
	return own, other
}

func (f *Format) addUDP(e *journal.Entry, port uint16) {
	toDevice := e.Kind == journal.Request
	ethernet, ip := f.envelope(e, toDevice, layers.IPProtocolUDP)
	source, destination := ports(e, toDevice, port)
	udp := &layers.UDP{SrcPort: layers.UDPPort(source), DstPort: layers.UDPPort(destination)}
	_ = udp.SetNetworkLayerForChecksum(ip) // fails only for what is not IP
	f.write(e, ethernet, ip, udp, gopacket.Payload(e.Data[:min(len(e.Data), maxDatagram)]))
}

type streamKey struct {
	device string
	port   uint16
	client int
}

// stream holds the next sequence number of each side.
type stream struct{ client, device uint32 }

func (f *Format) addTCP(e *journal.Entry, port uint16, isFrame bool) {
	key := streamKey{e.Device, port, e.Client}
	s := f.streams[key]
	switch {
	case e.Kind == journal.Connect:
		// A new start for each, or Wireshark takes a port that is used again for a retransmission.
		s = &stream{client: uint32(e.Seq) << 12, device: uint32(e.Seq) << 12}
		f.streams[key] = s
		f.segment(e, s, port, true, layers.TCP{SYN: true}, nil)
		f.segment(e, s, port, false, layers.TCP{SYN: true, ACK: true}, nil)
		f.segment(e, s, port, true, layers.TCP{ACK: true}, nil)
	case s == nil:
	case isFrame:
		f.segment(e, s, port, e.Kind == journal.Request, layers.TCP{ACK: true, PSH: true}, e.Data)
	case e.Kind == journal.Disconnect:
		byClient := e.Text == ""
		f.segment(e, s, port, byClient, layers.TCP{ACK: true, FIN: true}, nil)
		f.segment(e, s, port, !byClient, layers.TCP{ACK: true, FIN: true}, nil)
		f.segment(e, s, port, byClient, layers.TCP{ACK: true}, nil)
		delete(f.streams, key)
	}
}

func (f *Format) segment(e *journal.Entry, s *stream, port uint16, toDevice bool, tcp layers.TCP, data []byte) {
	own, other := &s.device, &s.client
	if toDevice {
		own, other = other, own
	}
	source, destination := ports(e, toDevice, port)
	tcp.SrcPort, tcp.DstPort, tcp.Seq, tcp.Window = layers.TCPPort(source), layers.TCPPort(destination), *own, 0xFFFF
	if tcp.ACK {
		tcp.Ack = *other
	}
	if *own += uint32(len(data)); tcp.SYN || tcp.FIN {
		*own++
	}
	ethernet, ip := f.envelope(e, toDevice, layers.IPProtocolTCP)
	_ = tcp.SetNetworkLayerForChecksum(ip) // fails only for what is not IP
	f.write(e, ethernet, ip, &tcp, gopacket.Payload(data))
}
