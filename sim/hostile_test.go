package sim_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/simtest"
)

const withIO = onePLC + "[[io]]\ndirection = 'in'\naddress = 'DB1.DBD0'\n"

func mustServeANewHost(t *testing.T, b *simtest.Bench) {
	t.Helper()
	card, err := b.Host()
	check(t, err)
	defer func() { check(t, card.Close()) }()
	channel, err := card.Channel(patiently(t), 0)
	check(t, err)
	check(t, channel.MPI().Read(patiently(t), 2, db1, make([]byte, 4)))
	if isRefused(b.NetlinkAddr()) {
		t.Error("TCP is not served")
	}
}

func TestRandomBytesOverTheWholeImage(t *testing.T) {
	for seed := range byte(10) {
		b := simtest.Start(t, withIO, simtest.ManualClock())
		card, err := b.Host()
		check(t, err)
		dice, noise := rand.NewChaCha8([32]byte{seed}), make([]byte, card.Image().Size())
		for round := range 60 {
			// Mostly the blocks that the kernel watches, and the packets that they announce.
			part := noise[:[]int{len(noise), 0x600, 0x210}[round%3]]
			_, _ = dice.Read(part)
			card.Image().Write(0, part)
			card.Signal()
			b.Advance(30 * time.Millisecond)
		}
		check(t, card.Close())
		await(t, b, journal.Filter{Kind: "violation", Rule: "device-memory"}, 1)
		b.Do(scenario.Action{Do: "power.cycle"})
		mustServeANewHost(t, b)
	}
}

func TestASharedFileThatIsCutShortOrDeleted(t *testing.T) {
	needSharedFiles(t)
	for note, damage := range map[string]func(path string) error{
		"had its size changed": func(path string) (err error) {
			for size := int64(0); size < 300 && err == nil; size++ {
				err = os.Truncate(path, size%3*4096)
			}
			return err
		},
		"was deleted": os.Remove,
	} {
		t.Run(note, func(t *testing.T) {
			t.Parallel()
			b := simtest.Start(t, withIO, simtest.SharedMemory())
			remote, err := host.DialNetX(patiently(t), b.NetXAddr()) // a second mapping in the daemon
			check(t, err)
			check(t, damage(b.SharedFile()))
			check(t, remote.Close())
			b.Simulator.Drain(patiently(t))
			await(t, b, journal.Filter{Kind: "note", Text: note}, 1)
			b.Do(scenario.Action{Do: "power.cycle"})
			mustServeANewHost(t, b)
		})
	}
}

func TestAHostThatDiesInMidHandshakeLeavesACardForTheNext(t *testing.T) {
	needSharedFiles(t)
	b, ctx := simtest.Start(t, withIO, simtest.SharedMemory()), patiently(t)
	card, err := b.Host()
	check(t, err)
	channel, err := card.Channel(ctx, 0)
	check(t, err)
	for range 33 { // both queues are full, and one more lies in each mailbox
		check(t, channel.Mailbox().Put(ctx, packet.Packet{Header: packet.Header{Dest: packet.Local, Cmd: packet.MPIMessage}, Data: statusRequest}))
		check(t, card.Mailbox().Put(ctx, packet.Packet{Header: packet.Header{Cmd: packet.ReadLicense}}))
	}
	check(t, card.Close())
	mustServeANewHost(t, b)
}

func TestClientsThatStallHoldUpNoOther(t *testing.T) {
	b := simtest.Start(t, onePLC)
	for _, address := range []string{b.NetlinkAddr(), b.S7Addr(), b.NetXAddr()} {
		_, err := dial(t, address).Write([]byte{3, 0, 0})
		check(t, err)
	}
	// This one never reads. Once the buffers between are full, the device must stop taking its requests.
	const bound = 64 << 20
	deaf, sent := dial(t, b.NetlinkAddr()), 0
	check(t, deaf.(*net.TCPConn).SetReadBuffer(4096))
	check(t, deaf.(*net.TCPConn).SetWriteBuffer(4096))
	requests := bytes.Repeat([]byte{3, 0xFF, 8, 1, 0, 0, 0x31, 0, 2, 0, 1, 0, 0, 222, 5, 1}, 256)
	for err := error(nil); err == nil && sent < bound; sent += len(requests) {
		check(t, deaf.SetWriteDeadline(time.Now().Add(300*time.Millisecond)))
		_, err = deaf.Write(requests)
	}
	if sent >= bound || isRefused(b.NetlinkAddr()) {
		t.Errorf("it took %d bytes from a client that reads nothing, or serves no other", sent)
	}
}

func TestAFloodOfConnectionsIsRefusedAndTheOthersStay(t *testing.T) {
	b := simtest.Start(t, "[[device]]\nmax_connections = 8\n"+onePLC)
	var admitted []net.Conn
	for range 8 {
		admitted = append(admitted, dial(t, b.NetlinkAddr()))
	}
	for range 200 {
		if !isRefused(b.NetlinkAddr()) {
			t.Fatal("a ninth client is served")
		}
	}
	for _, conn := range admitted {
		if !isServed(conn) {
			t.Fatal("an earlier client is not served")
		}
	}
}

func TestARequestAllocatesNothing(t *testing.T) {
	b := simtest.Start(t, onePLC)
	conn, answer := dial(t, b.NetlinkAddr()), make([]byte, len(statusAnswer))
	card := b.Card()
	layout, err := b.Description().Layout()
	check(t, err)
	cell, send := card.Image().ChannelCell(layout.Channels[0]), card.Image().Mailbox(layout.Channels[0].Send)
	request := packet.Packet{Header: packet.Header{Dest: packet.Local, Cmd: packet.MPIMessage}, Data: statusRequest}.Append(nil)
	toggle := func(bit uint16) {
		_, flags := cell.Load()
		cell.SetHost(flags ^ dpm.Flags(bit))
		card.Signal()
	}
	for name, exchange := range map[string]func(){
		"netlink": func() {
			_, _ = conn.Write(statusRequest)
			_, _ = io.ReadFull(conn, answer)
		},
		"mailbox": func() {
			send.Write(request)
			toggle(0x10)
			toggle(0x20)
		},
	} {
		// The journal takes a page for 512 entries until it is full, which rounds to 0.
		if n := testing.AllocsPerRun(2000, exchange); n != 0 {
			t.Errorf("%s: %v allocations", name, n)
		}
		await(t, b, journal.Filter{Face: name, Result: "CON_OK"}, 2000)
	}
}

func TestAPartnerWithTooManyClientsNotesItsLimit(t *testing.T) {
	b := simtest.Start(t, "[[modbus_node]]\n[[drive]]")
	for address, limit := range map[string]int{b.Simulator.ModbusNodes()[0].TCP: 256, b.Simulator.Drives()[0].TCP: 64} {
		for range limit {
			dial(t, address)
		}
		if conn, err := net.Dial("tcp", address); err == nil { // the reset may come first
			defer func() { _ = conn.Close() }()
		}
		await(t, b, journal.Filter{Kind: "note", Text: fmt.Sprint("the limit is ", limit)}, 1)
	}
}
