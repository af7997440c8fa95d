package isoface

import (
	"bytes"
	"io"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

func FuzzStream(f *testing.F) {
	opening := connectRequest + whole(setupPDU)
	f.Add(testkit.Hex(opening + part("32") + whole(readPDU(222)[2:])))
	f.Add(testkit.Hex(tpkt("0d e0 0000 0001 00 c00107 c2020103") + whole(setupPDU) + whole(readPDU(222))))
	for _, c := range broken {
		f.Add(testkit.Hex(c.bytes))
		f.Add(testkit.Hex(opening + c.bytes))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		atOnce := serveAll(t, bytes.NewReader(stream))
		if trickled := serveAll(t, iotest.OneByteReader(bytes.NewReader(stream))); !cmp.Equal(atOnce, trickled) {
			t.Fatalf("the answers depend on how the stream is cut:\n% x\n% x", atOnce, trickled)
		}
		for _, rest := range atOnce {
			for len(rest) > 0 {
				size := int(be.Uint16(rest[2:]))
				if rest[0] != 3 || size < 7 || size > len(rest) || 5+int(rest[4]) > size {
					t.Fatalf("a write does not divide into packets: % x", rest)
				}
				rest = rest[size:]
			}
		}
	})
}

// serveAll returns the writes, once it has checked that the end was clean.
func serveAll(t *testing.T, stream io.Reader) [][]byte {
	t.Helper()
	d, w := newDevice(t, 0, 2, 3), &wire{Reader: stream}
	d.serve(w, 1)
	for _, station := range d.Stations {
		for range 2 {
			if _, err := station.CPU.Open(240); err != nil {
				t.Fatalf("a connection to station %d was not given back", station.Address)
			}
		}
	}
	notes := d.notes()
	if n := len(w.writes); n > 0 && w.writes[n-1][5] <= typeDisconnect && notes == "" {
		t.Fatalf("the journal gives no reason for % x", w.writes[n-1])
	}
	return w.writes
}
