package modbusstack_test

import (
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// FuzzPackets checks that each request gets one answer, whatever its data, and leaves the node served.
func FuzzPackets(f *testing.F) {
	commands := []packet.Cmd{0x3F08, 0x3F18, 0x01000502}
	f.Add(uint8(0), fields(q1IP, 1, 23, 0, 0, 1, 48, 2, "0100 0200"))
	f.Add(uint8(1), configuration(map[int]int{20: 1})[:66])
	for _, control := range [][]uint16{
		{15, 0, 11, 5, 0x0301, 192, 168, 10, 1, 5, 0}, {12, 0, 12, 0, 0x0300}, {7, 0, 3, 0, 0x0716, 3, 0, 0, 0},
		{6, 0, 2, 0, 0x0706}, {2, 0, 1, 1, 0x04C8, 12, 0xFF, 0, 0}, {11, 0, 4, 2, 0x040C},
	} {
		f.Add(uint8(2), omb.Scan{Pins: omb.Enable, Control: control, Data: make([]uint16, 11)}.Encode())
	}
	f.Fuzz(func(t *testing.T, pick uint8, data []byte) {
		p := start(t, card+"symax_slot = 4\nplus = { address = 1, slot = 7 }"+q1+
			"symax_drop = 12\nplus_route = [6]\nglobal_data = [1, 2]\n[[modbus_node]]\nplus_route = [22, 3]")
		cmd := commands[int(pick)%len(commands)]
		for range 2 {
			p.put(cmd, data[:min(len(data), p.channel.Mailbox().Room())])
			if answer, err := p.channel.Mailbox().Get(p.ctx); err != nil || answer.Cmd != cmd+1 {
				t.Fatalf("got %+v, %v", answer, err)
			}
		}
		p.clock.Advance(time.Minute)
		p.wantNoPacket()
		p.initChannel()
		p.dialNode().exchange("08 0000 a537", "08 0000 a537")
		p.await(1, journal.Filter{Device: "q1", Kind: "answer"}) // which decodes all entries before it
	})
}
