package importer_test

import (
	"bytes"
	"context"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"

	"github.com/netx-sim/netx-sim/internal/importer"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// wire makes the packets of connections between 10.0.0.1 and a device.
type wire struct {
	packets []ipPacket
	now     time.Time
	device  net.IP
	next    [2]uint32
	// piece is the most bytes in one segment.
	piece int
}

type ipPacket struct {
	at   time.Time
	data []byte
}

func newWire() *wire {
	return &wire{now: time.Unix(1_700_000_000, 0), device: net.IP{10, 0, 0, 5}, next: [2]uint32{0xFFFFFFF0, 77}, piece: 60000}
}

func (w *wire) segment(side int, tcp layers.TCP, data []byte) {
	ips, ports := [2]net.IP{{10, 0, 0, 1}, w.device}, [2]layers.TCPPort{49152, 4711}
	ip := &layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolTCP, SrcIP: ips[side], DstIP: ips[1-side]}
	tcp.SrcPort, tcp.DstPort, tcp.Seq, tcp.Ack = ports[side], ports[1-side], w.next[side], w.next[1-side]
	if w.next[side] += uint32(len(data)); tcp.SYN || tcp.FIN {
		w.next[side]++
	}
	buffer := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true}, ip, &tcp, gopacket.Payload(data)); err != nil {
		panic(err)
	}
	w.packets = append(w.packets, ipPacket{w.now, buffer.Bytes()})
}

// play takes lines: "> hex" from the client, "< hex" from the device, "lost < hex",
// "open", "close" by the client, "reset" by the device, and a duration that passes.
func (w *wire) play(script string) *wire {
	for line := range strings.Lines(script) {
		word, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		w.now = w.now.Add(time.Millisecond)
		switch word {
		case "":
		case ">", "<":
			for piece := range slices.Chunk(testkit.Hex(rest), w.piece) {
				w.segment(strings.Index("><", word), layers.TCP{ACK: true}, piece)
			}
		case "lost":
			w.packets = w.play(rest).packets[:len(w.packets)-1]
		case "open":
			w.next = [2]uint32{w.next[0] - 5000, w.next[1] + 90000}
			w.segment(0, layers.TCP{SYN: true}, nil)
			w.segment(1, layers.TCP{SYN: true, ACK: true}, nil)
		case "close":
			w.segment(0, layers.TCP{FIN: true, ACK: true}, nil)
			w.segment(1, layers.TCP{FIN: true, ACK: true}, nil)
		case "reset":
			w.segment(1, layers.TCP{RST: true}, nil)
		default:
			pause, err := time.ParseDuration(word)
			if err != nil {
				panic(err)
			}
			w.now = w.now.Add(pause - 2*time.Millisecond) // this line and the next take 1 ms each
		}
	}
	return w
}

type link struct {
	number uint16
	header string
}

var ethernet = link{1, "020000000002 020000000001 0800"}

// pcap spells the format out, since gopacket cannot write the link type 276.
func (w *wire) pcap(l link) []byte {
	var file bytes.Buffer
	file.Write(append(testkit.Hex("d4c3b2a1 0200 0400 00000000 00000000 00000400"), byte(l.number), byte(l.number>>8), 0, 0))
	w.writeTo(pcapgo.NewWriter(&file), l)
	return file.Bytes()
}

func (w *wire) pcapng() []byte {
	var file bytes.Buffer
	writer, _ := pcapgo.NewNgWriter(&file, layers.LinkTypeEthernet)
	w.writeTo(writer, ethernet)
	_ = writer.Flush()
	return file.Bytes()
}

func (w *wire) writeTo(writer interface {
	WritePacket(gopacket.CaptureInfo, []byte) error
}, l link) {
	for _, p := range w.packets {
		frame := append(testkit.Hex(l.header), p.data...)
		if err := writer.WritePacket(gopacket.CaptureInfo{Timestamp: p.at, CaptureLength: len(frame), Length: len(frame)}, frame); err != nil {
			panic(err)
		}
	}
}

// imported returns the scenario's lines, joined by "; ", after it has seen that they load.
func imported(t *testing.T, capture []byte, options importer.Options) string {
	t.Helper()
	result, err := importer.Import(context.Background(), bytes.NewReader(capture), options)
	if err != nil {
		t.Fatal(err)
	}
	text, err := result.TOML("line\n2.pcap")
	if err == nil {
		_, err = scenario.Parse("imported", []byte(text))
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool {
		return line[0] == '#' && !strings.HasPrefix(line, "# Note") || line == "format = 1"
	}), "; ")
}
