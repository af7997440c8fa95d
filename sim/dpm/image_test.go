package dpm_test

import (
	"bytes"
	"fmt"
	"sync"
	"testing"

	"github.com/netx-sim/netx-sim/sim/dpm"
)

func read(m *dpm.Image, offset, n int) []byte {
	data := make([]byte, n)
	m.Read(offset, data)
	return data
}

func TestWriteAtAnyAlignmentLeavesItsNeighbours(t *testing.T) {
	for offset := range 8 {
		for n := range 10 {
			m := dpm.NewImage(dpm.SmallSize)
			m.Fill(0, 0xEEEEEEEE)
			data := []byte("0123456789")[:n]
			m.Write(offset, data)
			want := bytes.Repeat([]byte{0xEE}, 24)
			copy(want[offset:], data)
			if got := read(m, 0, 24); !bytes.Equal(got, want) || !bytes.Equal(read(m, offset, n), data) {
				t.Fatalf("%d bytes at %d: % x", n, offset, got)
			}
		}
	}
}

func TestCellsAreTables63And64(t *testing.T) {
	m := dpm.NewImage(dpm.Size)
	for i, cell := range []dpm.Cell{
		m.SystemCell(), m.SyncCell(), m.ChannelCell(dpm.Channel{Number: 0}), m.ChannelCell(dpm.Channel{Number: 3, NarrowCell: true}),
	} {
		cell.SetDevice(0x01D0 + dpm.Flags(i))
		cell.SetHost(0x02A0 + dpm.Flags(i))
	}
	want := "0000d0a0 d101a102 d201a202 00000000 00000000 0000d3a3 "
	got := ""
	for offset := 0x200; offset < 0x218; offset += 4 {
		got += fmt.Sprintf("%x ", read(m, offset, 4))
	}
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestOneSideNeverUndoesTheOthersToggle(t *testing.T) {
	cell := dpm.NewImage(dpm.Size).ChannelCell(dpm.Channel{})
	const rounds = 20000
	var both sync.WaitGroup
	both.Go(func() {
		for i := range dpm.Flags(rounds) {
			cell.SetDevice(i)
		}
	})
	for i := range dpm.Flags(rounds) {
		cell.SetHost(i)
		if _, host := cell.Load(); host != i {
			t.Errorf("the host wrote %d and finds %d", i, host)
			break
		}
	}
	both.Wait()
}

func TestWatchedWordsAndMailboxes(t *testing.T) {
	m := dpm.NewImage(dpm.Size)
	c := layout(t, dpm.Shape{Window: dpm.Size, Channels: make([]dpm.ChannelShape, 1)}).Channels[0]
	words := m.ChannelWords(c)
	for offset, word := range map[int]dpm.Word{0x308: words.Commands, 0x30C: words.DeviceWatchdog, 0x310: words.Flags, 0x324: words.HostWatchdog} {
		word.Store(uint32(offset))
		if got := read(m, offset, 4); !bytes.Equal(got, []byte{byte(offset), 3, 0, 0}) {
			t.Errorf("at %#x: % x", offset, got)
		}
	}
	for _, want := range []struct {
		block        dpm.Block
		offset, room int
	}{{dpm.SystemChannel().Send, 0x100, 124}, {dpm.SystemChannel().Receive, 0x180, 124}, {c.Send, 0x500, 1596}, {c.Receive, 0xB40, 1596}} {
		box := m.Mailbox(want.block)
		box.SetCount(0x0102)
		box.Write([]byte{0xAB})
		if got := read(m, want.offset, 5); !bytes.Equal(got, []byte{2, 1, 0, 0, 0xAB}) || box.Size() != want.room {
			t.Errorf("mailbox at %#x: % x, room for %d", want.offset, got, box.Size())
		}
	}
}

func Example() {
	image := dpm.NewImage(dpm.Size)
	image.Store(dpm.SystemInfoOffset, dpm.SystemInfo{Cookie: [4]byte([]byte(dpm.CookieFirmware)), SerialNumber: 20001})

	first := make([]byte, 16)
	image.Read(0, first)
	fmt.Printf("% x\n", first)
	// Output: 6e 65 74 58 00 00 00 00 00 00 00 00 21 4e 00 00
}
