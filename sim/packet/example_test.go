package packet_test

import (
	"context"
	"fmt"

	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Raw packets go through the system mailbox. The second has data that its command does not take.
func ExamplePacket() {
	simulator := must(sim.Start(&scenario.Scenario{}, sim.Options{}))
	defer func() { _ = simulator.Close() }()
	card := must(simulator.Devices()[0].Host())
	defer func() { _ = card.Close() }()

	header := packet.Header{Dest: packet.System, Cmd: must(packet.ParseCmd("RCX_HW_IDENTIFY_REQ"))}
	for _, data := range [][]byte{nil, {1}} {
		header.ID++
		answer := must(card.Mailbox().Transfer(context.Background(), packet.Packet{Header: header, Data: data}))
		fmt.Printf("%#x, %d bytes, %s\n", uint32(answer.Cmd), answer.Len, answer.Status.String())
	}
	// Output:
	// 0x1eb9, 36 bytes, OK
	// 0x1eb9, 0 bytes, INVALID_PACKET_LEN
}
