package netident

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"strings"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

// Size is the length of every request and reply.
const Size = 118

const (
	magic    = "HINI"
	nameSize = 64
)

// The layout is that of Hilscher.NetIdent 0.0.1, which takes result, serial, type
// and switch as little-endian and the rest as big-endian.
const (
	offVersion     = 4
	offOpcode      = 8
	offTransaction = 12
	offFlags       = 16
	offResult      = 20
	offMasterIP    = 24
	offMasterPort  = 28
	offIP          = 32
	offMAC         = 36
	offSerial      = 42
	offType        = 46
	offName        = 50
	offSwitch      = 114
)

// LayerType is the gopacket type of [Message]. Its number is the port's, which keeps
// it clear of those that gopacket's examples lead other packages to take.
var LayerType = gopacket.RegisterLayerType(Port, gopacket.LayerTypeMetadata{Name: "NetIdent", Decoder: gopacket.DecodeFunc(decode)})

// gopacket has no other place for this than its global table.
func init() { layers.RegisterUDPPortLayerType(Port, LayerType) }

// Message is a request or a reply. It is a [gopacket.DecodingLayer], a
// [gopacket.SerializableLayer] and a [gopacket.ApplicationLayer].
type Message struct {
	layers.BaseLayer
	Version     uint32
	Opcode      Opcode
	Transaction uint32
	Flags       Flags
	Result      Result
	// MasterIP and MasterPort are where the client says it is.
	MasterIP   netip.Addr
	MasterPort uint32
	Device     Identity
}

func decode(data []byte, packet gopacket.PacketBuilder) error {
	m := new(Message)
	if err := m.DecodeFromBytes(data, packet); err != nil {
		return err
	}
	packet.AddLayer(m)
	packet.SetApplicationLayer(m)
	return nil
}

// LayerType implements [gopacket.Layer].
func (*Message) LayerType() gopacket.LayerType { return LayerType }

// CanDecode implements [gopacket.DecodingLayer].
func (*Message) CanDecode() gopacket.LayerClass { return LayerType }

// NextLayerType implements [gopacket.DecodingLayer].
func (*Message) NextLayerType() gopacket.LayerType { return gopacket.LayerTypePayload }

// Payload returns what the datagram held past [Size], usually nothing.
func (m *Message) Payload() []byte { return m.LayerPayload() }

// DecodeFromBytes implements [gopacket.DecodingLayer]. It takes any version and opcode.
func (m *Message) DecodeFromBytes(data []byte, feedback gopacket.DecodeFeedback) error {
	if len(data) < Size {
		feedback.SetTruncated()
		return fmt.Errorf("a NetIdent message has %d bytes, not %d", Size, len(data))
	}
	if start := data[:len(magic)]; string(start) != magic {
		return fmt.Errorf("a NetIdent message starts with %q, not %q", magic, start)
	}
	be, le := binary.BigEndian, binary.LittleEndian
	name, _, _ := strings.Cut(string(data[offName:offName+nameSize]), "\x00")
	*m = Message{
		BaseLayer:   layers.BaseLayer{Contents: data[:Size], Payload: data[Size:]},
		Version:     be.Uint32(data[offVersion:]),
		Opcode:      Opcode(be.Uint32(data[offOpcode:])),
		Transaction: be.Uint32(data[offTransaction:]),
		Flags:       Flags(be.Uint32(data[offFlags:])),
		Result:      Result(le.Uint32(data[offResult:])),
		MasterIP:    ipFrom(data[offMasterIP:]),
		MasterPort:  be.Uint32(data[offMasterPort:]),
		Device: Identity{
			Name: name, Type: le.Uint32(data[offType:]), Serial: le.Uint32(data[offSerial:]),
			MAC: [6]byte(data[offMAC:]), IP: ipFrom(data[offIP:]), Switch: le.Uint32(data[offSwitch:]),
		},
	}
	return nil
}

func ipFrom(data []byte) netip.Addr {
	if ip := netip.AddrFrom4([4]byte(data)); !ip.IsUnspecified() {
		return ip
	}
	return netip.Addr{}
}

// SerializeTo implements [gopacket.SerializableLayer].
func (m *Message) SerializeTo(buffer gopacket.SerializeBuffer, _ gopacket.SerializeOptions) error {
	encoded, err := m.MarshalBinary()
	if err != nil {
		return err
	}
	data, err := buffer.PrependBytes(Size)
	copy(data, encoded)
	return err
}

// MarshalBinary returns the datagram. It writes the fields as they are, whatever
// the flags say, and fails for a name or an address that does not fit.
func (m *Message) MarshalBinary() ([]byte, error) {
	if name := m.Device.Name; len(name) > nameSize || strings.Contains(name, "\x00") {
		return nil, fmt.Errorf("the name %q does not fit: NetIdent takes %d bytes, none of them zero", name, nameSize)
	}
	for _, ip := range []netip.Addr{m.MasterIP, m.Device.IP} {
		if ip.Unmap().Is6() {
			return nil, fmt.Errorf("NetIdent takes IPv4 addresses, not %s", ip)
		}
	}
	be, le := binary.BigEndian, binary.LittleEndian
	data := make([]byte, Size)
	copy(data, magic)
	be.PutUint32(data[offVersion:], m.Version)
	be.PutUint32(data[offOpcode:], uint32(m.Opcode))
	be.PutUint32(data[offTransaction:], m.Transaction)
	be.PutUint32(data[offFlags:], uint32(m.Flags))
	le.PutUint32(data[offResult:], uint32(m.Result))
	copy(data[offMasterIP:], m.MasterIP.Unmap().AsSlice())
	be.PutUint32(data[offMasterPort:], m.MasterPort)
	copy(data[offIP:], m.Device.IP.Unmap().AsSlice())
	copy(data[offMAC:], m.Device.MAC[:])
	le.PutUint32(data[offSerial:], m.Device.Serial)
	le.PutUint32(data[offType:], m.Device.Type)
	copy(data[offName:], m.Device.Name)
	le.PutUint32(data[offSwitch:], m.Device.Switch)
	return data, nil
}
