package journal_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
)

const moreThanIsKept = 40000

func fill(s *journal.Source, frames, size int) {
	frame := make([]byte, size)
	for i := range frames {
		frame[0], frame[size-1] = byte(i), byte(i)
		s.Frame(journal.Request, 1, frame)
	}
}

func TestOldEntriesAreForgottenAndTheRestStayWhole(t *testing.T) {
	for _, c := range []struct{ size, atLeast, atMost int }{{16, 32000, 32768}, {1596, 5000, 8 << 20 / 1596}} {
		j := journal.New(clock.NewManual())
		fill(j.Source("gw1", "netlink", nil), moreThanIsKept, c.size)
		entries := j.Entries(0)
		if n := len(entries); n < c.atLeast || n > c.atMost {
			t.Fatalf("%d frames of %d bytes are kept", n, c.size)
		}
		for i, e := range entries {
			mark := byte(e.Seq - 2)
			if e.Seq != uint64(moreThanIsKept+2-len(entries)+i) || e.Data[0] != mark || e.Data[c.size-1] != mark {
				t.Fatalf("entry %d has Seq %d and starts with %d", i, e.Seq, e.Data[0])
			}
		}
		if tail := j.Entries(j.Last() - 3); len(tail) != 3 || tail[2].Data[0] != (moreThanIsKept-1)%256 {
			t.Errorf("the last three are %+v", tail)
		}
	}
}

func TestSlowFollowerMissesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		j := journal.New(clock.NewManual())
		diskIsBack := make(chan struct{})
		var seen uint64
		stop := j.Follow(func(entries []journal.Entry) error {
			<-diskIsBack
			for _, e := range entries {
				if seen++; e.Seq != seen {
					return fmt.Errorf("entry %d follows %d", e.Seq, seen-1)
				}
			}
			return nil
		})
		go fill(j.Source("gw1", "netlink", nil), moreThanIsKept, 16)
		synctest.Wait()
		if last := j.Last(); last > 32768 {
			t.Errorf("the writer ran on to %d", last)
		}
		close(diskIsBack)
		synctest.Wait()
		if err := stop(); err != nil || seen != moreThanIsKept+1 {
			t.Errorf("saw %d entries: %v", seen, err)
		}
	})
}

func TestFailedFollowerHoldsNobodyUp(t *testing.T) {
	j := journal.New(clock.NewManual())
	full := errors.New("disk full")
	stop := j.Follow(func([]journal.Entry) error { return full })
	fill(j.Source("gw1", "netlink", nil), moreThanIsKept, 16)
	if err := stop(); !errors.Is(err, full) {
		t.Errorf("stop returned %v", err)
	}
}

func TestFormat1StillReadsWhole(t *testing.T) {
	sample, err := os.ReadFile("../../testdata/formats/journal-1.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(sample) {
		var e journal.Entry
		if err := json.Unmarshal(line, &e); err != nil {
			t.Fatal(err)
		}
		if again, _ := json.Marshal(e); !bytes.Equal(again, bytes.TrimSpace(line)) {
			t.Errorf("stored %sread   %s", line, again)
		}
	}
}

func Example() {
	j := journal.New(clock.NewManual())
	j.Source("gw1", "netlink", nil).Frame(journal.Request, 1, []byte{0x03, 0xFF})

	line, _ := json.Marshal(j.Entries(1)[0])
	fmt.Println(string(line))
	// Output: {"seq":2,"time":"2000-01-01T00:00:00Z","kind":"request","device":"gw1","face":"netlink","client":1,"data":"03ff"}
}

func TestALongSentenceIsCutBetweenCharacters(t *testing.T) {
	j := journal.New(clock.NewManual())
	j.Source("gw1", "", nil).Printf(journal.Note, 0, "%s", strings.Repeat("ä", 5000))
	if text := j.Entries(1)[0].Text; text != strings.Repeat("ä", 2046)+"..." {
		t.Errorf("it has %d bytes", len(text))
	}
}
