package netident

import (
	"bytes"
	"encoding/hex"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"github.com/netx-sim/netx-sim/sim/journal"
)

// wire takes hexadecimal text in which ".." stands for zeros up to the full size.
func wire(text string) []byte {
	text = strings.ReplaceAll(text, " ", "")
	data, err := hex.DecodeString(strings.Replace(text, "..", strings.Repeat("0", max(0, 2*118+2-len(text))), 1))
	if err != nil {
		panic(err)
	}
	return data
}

// What Hilscher.NetIdent 0.0.1 serializes.
var (
	realScan  = wire("48494e49 000003e8 00000001 a796e27b 00000060 00000000 c0a8010a 00006328 ..")
	realSetIP = wire("48494e49 000003e8 00000003 c1220156 0000007e 00000000 c0a8010a 00006328 c0a801de 0002a2200001 214e0000 36f61900 ..")
	realReply = wire("48494e49 000003e8 00000004 f681bc64 0000007e 05000000 c0a8010a 00006328 c0a80001 0002a2200001 38900d00 3f420f00 6e6574484f5354 .. 03000000")
)

var (
	ip          = netip.MustParseAddr
	firstMAC    = [6]byte{0x00, 0x02, 0xA2, 0x20, 0x00, 0x01}
	sameMessage = cmp.Options{cmpopts.EquateComparable(netip.Addr{}), cmpopts.IgnoreTypes(layers.BaseLayer{})}
)

func TestTheRealClientsMessages(t *testing.T) {
	for _, c := range []struct {
		data []byte
		want Message
	}{
		{realScan, Message{Opcode: Identify, Transaction: 0xa796e27b, Flags: HasMasterIP | HasMasterPort}},
		{realSetIP, Message{
			Opcode: SetIP, Transaction: 0xc1220156, Flags: HasMasterIP | HasMasterPort | HasIP | HasMAC | HasSerial | HasType,
			Device: Identity{Type: 1701430, Serial: 20001, MAC: firstMAC, IP: ip("192.168.1.222")},
		}},
		{realReply, Message{
			Opcode: SetIPReply, Transaction: 0xf681bc64, Flags: 0x7e, Result: 5,
			Device: Identity{Name: "netHOST", Type: 999999, Serial: 888888, MAC: firstMAC, IP: ip("192.168.0.1"), Switch: 3},
		}},
	} {
		c.want.Version, c.want.MasterIP, c.want.MasterPort = Version, ip("192.168.1.10"), MasterPort
		if diff := cmp.Diff(gopacket.Layer(&c.want), gopacket.NewPacket(c.data, LayerType, gopacket.Default).Layer(LayerType), sameMessage); diff != "" {
			t.Errorf("decoding %s (-want +got):\n%s", c.want.Opcode, diff)
		}
		buffer := gopacket.NewSerializeBuffer()
		if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{}, &c.want); err != nil || !bytes.Equal(buffer.Bytes(), c.data) {
			t.Errorf("encoding %s: %v\n got %x\nwant %x", c.want.Opcode, err, buffer.Bytes(), c.data)
		}
	}
}

func TestUDPLeadsToTheLayerInBothDirections(t *testing.T) {
	for _, header := range []string{"6328 6327 0080 0000", "6327 c350 0080 0000"} {
		datagram := slices.Concat(wire(header), realScan, []byte("!!"))
		m, ok := gopacket.NewPacket(datagram, layers.LayerTypeUDP, gopacket.Default).ApplicationLayer().(*Message)
		if !ok || m.Opcode != Identify || !bytes.Equal(m.LayerContents(), realScan) || string(m.Payload()) != "!!" {
			t.Errorf("UDP header %s: got %+v", header, m)
		}
		var decoded []gopacket.LayerType
		err := gopacket.NewDecodingLayerParser(layers.LayerTypeUDP, new(layers.UDP), new(Message), new(gopacket.Payload)).DecodeLayers(datagram, &decoded)
		if want := []gopacket.LayerType{layers.LayerTypeUDP, LayerType, gopacket.LayerTypePayload}; err != nil || !slices.Equal(decoded, want) {
			t.Errorf("UDP header %s: the parser found %v, %v", header, decoded, err)
		}
	}
}

func TestAShortMessageIsTruncated(t *testing.T) {
	packet := gopacket.NewPacket(realScan[:Size-1], LayerType, gopacket.Default)
	if packet.ErrorLayer() == nil || !packet.Metadata().Truncated {
		t.Errorf("got %v", packet)
	}
}

func TestWhatDoesNotFitIsNotEncoded(t *testing.T) {
	for _, m := range []Message{
		{Device: Identity{Name: strings.Repeat("n", 65)}},
		{Device: Identity{Name: "a\x00b"}},
		{Device: Identity{IP: ip("::1")}},
		{MasterIP: ip("fe80::1")},
	} {
		if err := m.SerializeTo(gopacket.NewSerializeBuffer(), gopacket.SerializeOptions{}); err == nil {
			t.Errorf("%+v was encoded", m)
		}
	}
}

func FuzzMessage(f *testing.F) {
	fullName := slices.Concat(realReply[:offName], bytes.Repeat([]byte{'\n'}, 80))
	for _, seed := range [][]byte{realScan, realSetIP, realReply, fullName, realScan[:50], nil} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		entry := journal.Entry{Kind: journal.Answer, Data: data}
		if describe(&entry); strings.ContainsAny(entry.Text, "\n\r\x1b") {
			t.Errorf("the journal's text is %q", entry.Text)
		}
		m, ok := gopacket.NewPacket(data, LayerType, gopacket.DecodeOptions{SkipDecodeRecovery: true}).Layer(LayerType).(*Message)
		if wellFormed := len(data) >= 118 && bytes.HasPrefix(data, []byte("HINI")); ok != wellFormed {
			t.Fatalf("decoded: %t", ok)
		}
		if !ok {
			return
		}
		want := slices.Clone(data[:Size])
		clear(want[offName+len(m.Device.Name) : offSwitch])
		if got, err := m.MarshalBinary(); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%v\n got %x\nwant %x", err, got, want)
		}
	})
}
