package drivemodel

import (
	"bytes"
	"slices"
	"testing"

	"github.com/netx-sim/netx-sim/internal/sistest"
	"github.com/netx-sim/netx-sim/sim/sis"
)

func plant(tb testing.TB) *bench {
	tb.Helper()
	return newBench(tb,
		Config{}, Config{Address: new(2), Groups: []int{200}, Interface: "rs485"},
		Config{Address: new(5), Via: []int{1}, Groups: []int{200}}, Config{Address: new(6), Via: []int{1, 5}})
}

func TestWhoCarriesOutAndWhoAnswers(t *testing.T) {
	for _, c := range []struct {
		route    []byte
		written  []int
		reaction string
	}{
		{[]byte{2}, []int{2}, "00 3C 01"},
		{[]byte{3}, nil, ""},
		{[]byte{5}, nil, ""},
		{[]byte{128}, []int{1}, "00 3C 01"},
		{[]byte{150}, nil, ""},
		{[]byte{200}, []int{2}, ""},
		{[]byte{254}, []int{1, 2}, ""},
		{[]byte{255}, []int{1, 2, 5, 6}, ""},
		{[]byte{1, 5, 6}, []int{6}, "00 3C 01"},
		{[]byte{1, 6}, nil, ""},
		{[]byte{1, 254}, []int{5}, ""},
		{[]byte{1, 255}, []int{5, 6}, ""},
		{[]byte{2, 5}, nil, "02 3C 01 02 80"},
	} {
		b := plant(t)
		r := b.port.Serve(&sis.Telegram{Service: sis.Write, Sender: 127, Receiver: c.route[0], Subaddresses: c.route[1:], Data: hex("3C 01 00 2C 00 42 00")})
		if r == nil != (c.reaction == "") || r != nil && (!bytes.Equal(r.Data, hex(c.reaction)) || r.Sender != c.route[0] || r.Receiver != 127) {
			t.Errorf("%v: got %+v, want %q", c.route, r, c.reaction)
		}
		var written []int
		for _, d := range b.line.Drives() {
			if value, _ := d.Get("S-0-0044"); value == int64(0x42) {
				written = append(written, d.Address())
			}
		}
		if !slices.Equal(written, c.written) {
			t.Errorf("%v reached %v, want %v", c.route, written, c.written)
		}
	}
}

func TestOnlyRS232RefusesWhatIsNoCommand(t *testing.T) {
	b := plant(t)
	if r := b.port.Serve(&sis.Telegram{Reaction: true, Service: sis.ReadPhase, Receiver: 1}); r == nil || !bytes.Equal(r.Data, hex("F1")) {
		t.Errorf("got %+v", r)
	}
	for _, receiver := range []uint8{2, 3, 255} {
		if r := b.port.RefuseDamaged(&sis.Telegram{Receiver: receiver}, sis.BadChecksum); r != nil {
			t.Errorf("%d answered %+v", receiver, r)
		}
	}
}

// FuzzServices takes records of a size, a receiver, a service and user data, so that no
// checksum stands between the fuzzer and the drive.
func FuzzServices(f *testing.F) {
	var all []byte
	for _, e := range sistest.Conversation() {
		command, _ := sis.Parse(hex(e.Command))
		record := append([]byte{byte(len(command.Data)), 1, byte(command.Service)}, command.Data...)
		all = append(all, record...)
		f.Add(record)
	}
	f.Add(all)
	f.Fuzz(func(t *testing.T, records []byte) {
		b := newBench(t, own())
		for len(records) >= 3 {
			end := min(3+int(records[0]), len(records))
			command := &sis.Telegram{Receiver: records[1], Service: sis.Service(records[2]), Data: records[3:end]}
			if records = records[end:]; command.Receiver < 100 {
				command.Receiver = 1
			}
			if r := b.port.Serve(command); r != nil {
				if _, whole := r.Outcome(); !whole || len(r.Data) > maxReply {
					t.Fatalf("%+v got % x", command, r.Data)
				}
			}
		}
		for _, idn := range b.IDNs() {
			if _, err := b.Get(idn.String()); err != nil {
				t.Fatalf("%v: %v", idn, err)
			}
		}
	})
}
