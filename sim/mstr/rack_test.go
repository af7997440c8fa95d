package mstr_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/mstr"
)

// module lets the test end each operation. Operation 3 ends by itself, in one cycle.
type module struct {
	jobs      []*mstr.Job
	done      []func(mstr.Code)
	cancelled int
}

func (m *module) Prepare(job *mstr.Job) (mstr.Operation, mstr.Code) {
	local := job.Control[mstr.WordOperation] == mstr.GetLocalStatistics
	return mstr.Operation{NeedsPath: !local, OneCycle: local, Start: func(done func(mstr.Code)) func() {
		if m.jobs, m.done = append(m.jobs, job), append(m.done, done); local {
			done(0)
		}
		return func() { m.cancelled++ }
	}}, 0
}

func newRack() (*mstr.Rack, *module) {
	modules := []*module{{}, {}}
	return mstr.NewRack(func(slot int) mstr.Module { return modules[slot] }), modules[0]
}

func newBlock(operation, slot uint16) *mstr.Block {
	return &mstr.Block{Enable: true, Control: []uint16{operation, 0, 1, 1, slot << 8, 0, 0, 0, 0}, Data: []uint16{1, 2, 3}}
}

// scan checks the outputs of each block: A, E, S, or a dot for none.
func scan(t *testing.T, rack *mstr.Rack, want string, blocks ...*mstr.Block) {
	t.Helper()
	var got strings.Builder
	for _, b := range blocks {
		rack.Scan(b)
		got.WriteString(map[[3]bool]string{{}: ".", {true}: "A", {1: true}: "E", {2: true}: "S"}[[3]bool{b.Active, b.Error, b.Success}])
	}
	if got.String() != want {
		t.Fatalf("got %q, want %q", &got, want)
	}
}

func TestPinsOverCycles(t *testing.T) {
	rack, m := newRack()
	b := newBlock(mstr.Read, 0)
	scan(t, rack, "AA", b, b)
	m.jobs[0].Store(1, []uint16{7})
	m.done[0](0)
	b.Data[0] = 9
	if scan(t, rack, "S", b); !slices.Equal(b.Data, []uint16{9, 7, 3}) {
		t.Errorf("DATABUF is %v", b.Data)
	}

	scan(t, rack, "A", b) // ENABLE is still on
	m.done[1](mstr.TimedOut)
	if scan(t, rack, "E", b); b.Control[1] != 0x503C {
		t.Errorf("CONTROL[2] is %04x", b.Control[1])
	}
	b.Enable = false
	if scan(t, rack, ".", b); b.Control[1] != 0 || m.cancelled != 0 {
		t.Errorf("CONTROL[2] is %04x, and %d were cancelled", b.Control[1], m.cancelled)
	}
	scan(t, rack, "S", newBlock(mstr.GetLocalStatistics, 0))
}

func TestEarlyEnds(t *testing.T) {
	for code, end := range map[mstr.Code]func(*mstr.Block){
		0:      func(b *mstr.Block) { b.Enable = false },
		0x1001: func(b *mstr.Block) { b.Abort = true },
		0x2002: func(b *mstr.Block) { b.Control[8] = 1 },
	} {
		rack, m := newRack()
		b := newBlock(mstr.Read, 0)
		scan(t, rack, "A", b)
		end(b)
		if rack.Scan(b); b.Active || b.Success || b.Code() != code || m.cancelled != 1 {
			t.Errorf("want %v, got %+v with %d cancelled", code, b, m.cancelled)
		}
	}
}

func TestBlocksWaitInLine(t *testing.T) {
	rack, m := newRack()
	var blocks []*mstr.Block
	for range 6 {
		blocks = append(blocks, newBlock(mstr.Read, 0))
	}
	scan(t, rack, "AAAA..", blocks...)
	scan(t, rack, "SA", newBlock(mstr.GetLocalStatistics, 0), newBlock(mstr.Read, 1))
	m.done[1](0)
	scan(t, rack, "S..", blocks[1], blocks[1], blocks[5]) // neither may pass block 4
	if scan(t, rack, "A.AAA.", blocks...); m.jobs[len(m.jobs)-1].Path != 1 {
		t.Error("block 4 has not got the path that came free")
	}
	blocks[0].Enable, blocks[5].Abort = false, true
	scan(t, rack, ".EA", blocks[0], blocks[5], blocks[1])
}

func TestLineIsBounded(t *testing.T) {
	rack, _ := newRack()
	for range 4 + 256 {
		rack.Scan(newBlock(mstr.Read, 0))
	}
	b := newBlock(mstr.Read, 0)
	if rack.Scan(b); b.Code() != 0x5050 {
		t.Errorf("got %+v", b)
	}
}

func TestParseCode(t *testing.T) {
	for text, want := range map[string]mstr.Code{
		"2": 0x3002, "illegal_data_address": 0x3002, "0x3002": 0x3002, "3002": 0x3002, "12290": 0x3002,
		"503c": 0x503C, "TIMED_OUT": 0x503C, "4097": 0x1001, "8193": 0x2001, "0x0B": 0x300B, "6101": 0x6101,
	} {
		if got, err := mstr.ParseCode(text); got != want || err != nil {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{"256": "neither a Modbus exception", "0x8000": "neither", "TIMED_OTU": `did you mean "TIMED_OUT"`} {
		if _, err := mstr.ParseCode(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", text, err)
		}
	}
}
