package dpm_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/netx-sim/netx-sim/sim/dpm"
)

type span struct{ Offset, Size int }

func spans(blocks ...dpm.Block) (all []span) {
	for _, b := range blocks {
		all = append(all, span{b.Offset, b.Size})
	}
	return all
}

func layout(t *testing.T, shape dpm.Shape) dpm.Layout {
	t.Helper()
	l, err := dpm.NewLayout(shape)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestDefaultLayoutIsTable8(t *testing.T) {
	system := dpm.SystemChannel()
	want := []span{{0x0000, 48 + 128}, {0x00B8, 8}, {0x00C0, 64}, {0x0100, 128}, {0x0180, 128}}
	if diff := cmp.Diff(want, spans(system.Blocks()...)); diff != "" || system.Size != 512 {
		t.Errorf("system channel of %d bytes:\n%s", system.Size, diff)
	}

	l := layout(t, dpm.Shape{Window: 65536, Channels: make([]dpm.ChannelShape, 4)})
	for n, start := range []int{0x0300, 0x4000, 0x7D00, 0xBA00} {
		c := l.Channels[n]
		want := []span{
			{0x0308, 8}, {0x0310, 64}, {0x0350, 432}, {0x0500, 1600}, {0x0B40, 1600},
			{0x1180, 64}, {0x11C0, 64}, {0x1300, 5760}, {0x2980, 5760},
		}
		for i := range want {
			want[i].Offset += start - 0x0300
		}
		got := spans(c.Control, c.Status, c.Extended, c.Send, c.Receive, c.FastOutput, c.FastInput, c.Output, c.Input)
		if diff := cmp.Diff(want, got); diff != "" || c.Offset != start || c.Size != 15616 {
			t.Errorf("channel %d at %#x with %d bytes:\n%s", n, c.Offset, c.Size, diff)
		}
	}
}

func TestVariableLayoutLeavesNoGaps(t *testing.T) {
	l := layout(t, dpm.Shape{Window: 16384, Variable: true, Channels: []dpm.ChannelShape{
		{MailboxSize: 256, InputSize: 30, OutputSize: 10},
		{MailboxSize: 128, ExtendedStatus: true},
	}})
	want := []span{
		{0x308, 8}, {0x310, 64}, {0x350, 256}, {0x450, 256}, {0x550, 10}, {0x55C, 30},
		{0x608, 8}, {0x610, 64}, {0x650, 432}, {0x800, 128}, {0x880, 128},
	}
	if diff := cmp.Diff(want, spans(append(l.Channels[0].Blocks(), l.Channels[1].Blocks()...)...)); diff != "" {
		t.Error(diff)
	}
}

func TestLayoutsThatDoNotFit(t *testing.T) {
	huge := dpm.ChannelShape{MailboxSize: 1600, InputSize: 30720, OutputSize: 30400}
	for want, shape := range map[string]dpm.Shape{
		"2 channels need 32000 bytes": {Window: 16384, Channels: make([]dpm.ChannelShape, 2)},
		"room for 65024":              {Window: 65536, Variable: true, Channels: []dpm.ChannelShape{huge}},
		"1 to 4 channels, not 5":      {Window: 65536, Channels: make([]dpm.ChannelShape, 5)},
		"128 to 1600 bytes, not 0":    {Window: 65536, Variable: true, Channels: make([]dpm.ChannelShape, 1)},
		"window has 8192 bytes":       {Window: 8192},
	} {
		if _, err := dpm.NewLayout(shape); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
