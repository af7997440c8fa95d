package sim_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"net"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/internal/dpmview"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/simtest"
)

// converse sends a stream and returns all that comes back. It also decodes the journal,
// whose descriptions take the same bytes.
func converse(t *testing.T, b *simtest.Bench, address string, stream []byte) []byte {
	t.Helper()
	before, conn := b.Simulator.Journal().Last(), dial(t, address)
	go func() {
		_, _ = conn.Write(stream)
		_ = conn.(*net.TCPConn).CloseWrite()
	}()
	answers, err := io.ReadAll(conn)
	if timeout, is := err.(net.Error); is && timeout.Timeout() { //nolint:errorlint // ReadAll does not wrap
		t.Fatal("the device neither answers nor closes")
	}
	b.Simulator.Drain(t.Context())
	b.Simulator.Journal().Entries(before)
	check(t, b.Simulator.Do(scenario.Action{Do: "power.cycle"}))
	if isRefused(b.NetlinkAddr()) {
		t.Fatal("the device is gone")
	}
	return answers
}

func FuzzNetlinkAndFDL(f *testing.F) {
	f.Add(testkit.Hex("03 ff 0a 02 00 00 33 00 02 00 0a 00 00 02 05 02 12 34  03 ff 08 01 00 00 31 00 02 00 01 00 04 04 05 01"))
	f.Add(testkit.Hex(`07 ff 11 02 00 00 82 00 14 00 02 01 0c e0 04 00 80 00 02 00 02 01 00 01 00
		07 ff 19 04 00 00 82 00 14 12 02 00 14 f1 00 32 01 00 00 ff ff 00 08 00 00 f0 00 00 01 00 01 03 c0
		07 ff 1f 06 00 00 82 00 14 12 02 00 1a f1 01 32 01 0000 0001 000e 0000 04 01 120a10 02 00de 0001 84 000000
		07 ff 06 08 00 00 82 00 14 12 02 00 01 80  07 ff 08 01 00 00 96 00 00 00 00 00 00 00 0a 01`))
	f.Add(testkit.Hex("00 10 01 00 00 00 01 00 0f  00 ff 03 00 00 00 04 00 03 07 02  00 ff 01 00 00 00 01 00 01"))
	b := simtest.Start(f, onePLC, simtest.ManualClock())
	f.Fuzz(func(t *testing.T, stream []byte) {
		for answers := converse(t, b, b.NetlinkAddr(), stream); len(answers) > 0; {
			m := netlink.Next(answers)
			if m == nil {
				t.Fatalf("the answers end in half a message: % x", answers)
			}
			answers = answers[len(m):]
		}
	})
}

func FuzzTransportAndMarshaller(f *testing.F) {
	frame := func(kind transport.Type, payload string) []byte {
		data := testkit.Hex(payload)
		return transport.Frame{Header: transport.Header{Type: kind, Length: uint32(len(data))}, Payload: data}.Append(nil)
	}
	open := append(frame(transport.Marshaller, "01000080 01000000 01000000 00000000 00000000"),
		frame(transport.Marshaller, "01000080 08000000 01000000 00000000 0b000000 03000000 677731 00000000")...)
	f.Add(append(frame(transport.QueryServer, ""), frame(transport.KeepAlive, "00000000")...))
	f.Add(frame(transport.QueryDevice, "0002 0000 03000000"))
	f.Add(frame(transport.Packet, "20000000 00000000 00000000 00000000 00000000 00000000 00000000 022f0000 00000000 00000000"))
	for _, method := range []string{"04", "05", "07", "09", "12", "13", "16", "18", "20", "23"} {
		f.Add(append(bytes.Clone(open), frame(transport.Marshaller, "03000080"+method+"000000 01000000 00000000 10000000 01000000 00000000 04000000 04000000")...))
	}
	b := simtest.Start(f, onePLC, simtest.ManualClock())
	f.Fuzz(func(t *testing.T, stream []byte) {
		for answers := converse(t, b, b.NetXAddr(), stream); len(answers) > 0; {
			if len(answers) < transport.HeaderSize || !bytes.HasPrefix(answers, []byte{0xA5, 0x5A, 0x5A, 0xA5}) {
				t.Fatalf("this is no frame: % x", answers)
			}
			answers = answers[transport.HeaderSize+binary.LittleEndian.Uint32(answers[4:]):]
		}
	})
}

// Each packet of the input is: mailbox and ulDest, ulExt, the command's place in the list, the length, the data.
func FuzzPackets(f *testing.F) {
	commands := packet.Commands()
	for i := range commands {
		for _, size := range []byte{0, 4, 8, 12, 20, 36} {
			f.Add(append([]byte{byte(i), 0, byte(i), size}, make([]byte, size)...))
		}
	}
	f.Add(testkit.Hex("00 00 08 14 01000000 4c000000 04000000 00000000 0200 4100  00 00 09 0c 00000000 a3e0e39b 31323334"))
	f.Fuzz(func(t *testing.T, input []byte) {
		b, ctx := simtest.Start(t, onePLC, simtest.ManualClock()), patiently(t)
		card := b.Card()
		channel, err := card.Channel(ctx, 0)
		check(t, err)
		for id := uint32(1); len(input) >= 4 && b.Phase() == rcx.Running; id++ {
			mailbox := card.Mailbox()
			if input[0]&1 != 0 {
				mailbox = channel.Mailbox()
			}
			header := packet.Header{Dest: []uint32{0, 0x20, 1, 9}[input[0]>>1&3], Ext: uint32(input[1]), Cmd: commands[int(input[2])%len(commands)], ID: id}
			size := min(int(input[3]), len(input)-4, mailbox.Room())
			if _, err := mailbox.Transfer(ctx, packet.Packet{Header: header, Data: input[4:][:size]}); err != nil {
				t.Fatalf("%+v gets no answer: %v", header, err)
			}
			input = input[4+size:]
			b.Advance(time.Second)
		}
		b.Simulator.Journal().Entries(0)
	})
}

func FuzzDump(f *testing.F) {
	start := make([]byte, 0x210)
	simtest.Start(f, "").Snapshot().Read(0, start)
	f.Add(start, false)
	f.Add(bytes.Repeat([]byte{5}, 0x210), true)
	f.Fuzz(func(t *testing.T, content []byte, small bool) {
		image := dpm.NewImage(map[bool]int{false: dpm.Size, true: dpm.SmallSize}[small])
		image.Write(0, content[:min(len(content), image.Size())])
		for _, block := range dpmview.Blocks(image, dpmview.Channels(image)) {
			if block.Offset+block.Size > image.Size() {
				t.Errorf("%+v lies outside", block)
			}
		}
	})
}
