package sis

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"github.com/netx-sim/netx-sim/internal/sistest"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/journal"
)

var hex = testkit.Hex

func same[T any](t *testing.T, what string, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.IgnoreTypes(layers.BaseLayer{})); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func TestKnownTelegramsPassThroughGopacket(t *testing.T) {
	for _, e := range sistest.Conversation() {
		for _, text := range []string{e.Command, e.Reaction} {
			packet := gopacket.NewPacket(hex(text), LayerType, gopacket.Default)
			telegram, ok := packet.ApplicationLayer().(*Telegram)
			if !ok {
				t.Fatalf("%s: %v", e.Name, packet.ErrorLayer().Error())
			}
			same(t, e.Name+" is a reaction", text == e.Reaction, telegram.Reaction)
			buffer := gopacket.NewSerializeBuffer()
			if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{}, telegram); err != nil {
				t.Fatal(err)
			}
			same(t, e.Name, hex(text), buffer.Bytes())
		}
	}
}

func TestHeaderFields(t *testing.T) {
	for text, want := range map[string]*Telegram{
		sistest.RoutedCommand:           {Service: Read, Receiver: 1, Subaddresses: []byte{5}, Numbered: true, Number: 0x2A, Data: hex("3C 05 00 2C 00")},
		"02 93 02 02 50 12 01 00 00 04": {Reaction: true, Warning: true, Service: ReadPhase, Sender: 1, Data: hex("00 04")},
		"02 53 02 02 90 12 01 00 00 04": {Reaction: true, Error: true, Service: ReadPhase, Sender: 1, Data: hex("00 04")},
	} {
		got, err := Parse(hex(text))
		if err != nil {
			t.Fatal(err)
		}
		same(t, text, want, got)
		frame, _ := want.MarshalBinary()
		same(t, "bytes", hex(text), frame)
	}
}

func TestDamageHasItsStatusAndCause(t *testing.T) {
	for _, c := range []struct {
		frame  string
		status Status
		cause  string
	}{
		{"", Unusable, "at least 8 bytes"},
		{"03 EB 00 00 00 12 00 01", Unusable, "starts with 02, not 03"},
		{"02 EA 00 01 00 12 00 01", LengthsDiffer, "DatL is 0, but DatLW is 1"},
		{"02 00 03 03 00 03 00 01 01 07 01", BadChecksum, "is 00, but must be EB"},
		{"02 7A 05 05 00 10 00 01 3C", Unusable, "ends after 9 of its 13"},
		{"02 E9 00 00 02 12 00 01", Unusable, "too few for the subaddresses"},
		{sistest.PhaseCommand + " 00", Unusable, "1 bytes follow"},
	} {
		_, err := Parse(hex(c.frame))
		if d, is := errors.AsType[*Damage](err); !is || d.Status != c.status || !strings.Contains(d.Error(), c.cause) {
			t.Errorf("%s: got %#v, want %v with %q", c.frame, err, c.status, c.cause)
		}
	}
}

func TestWhatDoesNotFitIsNotEncoded(t *testing.T) {
	if frame, err := (&Telegram{Data: make([]byte, 255)}).MarshalBinary(); len(frame) != 263 {
		t.Errorf("255 bytes of data: %v", err)
	}
	for _, telegram := range []Telegram{{Data: make([]byte, 255), Numbered: true}, {Subaddresses: make([]byte, 8)}} {
		if _, err := telegram.MarshalBinary(); err == nil {
			t.Errorf("%+v was encoded", telegram)
		}
	}
}

func TestOutcome(t *testing.T) {
	for _, c := range []struct {
		service Service
		data    string
		want    Outcome
	}{
		{Read, "00 38 01 AA", Outcome{More: true, Data: hex("AA")}},
		{Read, "01 1C 01 01 10", Outcome{Status: Failed, Code: NoIDN}},
		{Write, "02 3C 01 0C 80", Outcome{Status: ChannelFailed, Code: TransferOpen}},
		{Read, "F4", Outcome{Status: BadChecksum, Code: 0xF4}},
		{SetUp, "01 01 07 00", Outcome{Status: Failed, Code: 0x0700}},
		{ReadPhase, "02 04 07 D0", Outcome{Status: ChannelFailed, Code: AxisTurning, Data: hex("04")}},
		{Cancel, "00", Outcome{}},
		{Batch, "01 02 7E F0", Outcome{Status: Failed, Data: hex("02 7E F0")}},
	} {
		got, ok := (&Telegram{Service: c.service, Data: hex(c.data)}).Outcome()
		same(t, c.data, c.want, got)
		same(t, c.data+" is whole", true, ok)
	}
	for _, data := range []string{"", "00 3C", "01 3C 01 01"} {
		if got, ok := (&Telegram{Service: Read, Data: hex(data)}).Outcome(); ok {
			t.Errorf("%q gave %+v", data, got)
		}
	}
}

func TestAccessCountsWordsInTheDialect(t *testing.T) {
	access := Access{Element: ElementValue, Device: 1, IDN: 0x8FA6, Offset: 8, Count: 4}
	for service, text := range map[Service]string{WriteSegment: "3C 01 00 A6 8F 08 00 04 00 07", DriveWriteSegment: "3C 01 00 A6 8F 08 00 02 00 07"} {
		same(t, "command", hex(text), access.Command(service, []byte{7}))
		got, rest, _ := ParseAccess(service, hex(text))
		same(t, "access", access, got)
		same(t, "data", []byte{7}, rest)
	}
}

func TestDescribe(t *testing.T) {
	for text, want := range map[string]journal.Entry{
		sistest.WriteCommand:                     {Command: "WRITE", Op: "write", Station: new(1), Address: "S-0-0044", Size: 2},
		sistest.ReadReaction:                     {Command: "READ", Op: "read", Station: new(1), Size: 2, Result: "OK"},
		sistest.RoutedCommand:                    {Command: "READ", Op: "read", Station: new(5), Address: "S-0-0044"},
		"02 64 05 05 00 1F 00 01 0C 01 00 63 00": {Command: "WRITE", Op: "status", Station: new(1), Address: "S-0-0099"},
		"02 A4 05 05 10 10 01 00 01 1C 01 01 10": {Command: "READ", Op: "read", Station: new(1), Result: "NO_IDN"},
		"02 E7 02 02 00 01 00 01 01 10":          {Command: "CANCEL", Op: "command", Station: new(1)},
		"02 EC 00 00 00 12 00 01":                {Text: "the checksum is EC, but must be EB"},
	} {
		var got journal.Entry
		Describe(hex(text), &got)
		same(t, text, want, got)
	}
}

func FuzzTelegram(f *testing.F) {
	for _, e := range sistest.Conversation() {
		f.Add(hex(e.Command))
		f.Add(hex(e.Reaction))
	}
	f.Fuzz(func(t *testing.T, frame []byte) {
		Describe(frame, new(journal.Entry))
		telegram, err := Parse(frame)
		if err != nil {
			if _, is := errors.AsType[*Damage](err); !is {
				t.Fatalf("%T is no Damage", err)
			}
			return
		}
		const reserved = 1 << 5
		want := bytes.Clone(frame)
		want[offChecksum] += want[offControl] & reserved
		want[offControl] &^= reserved
		if got, err := telegram.MarshalBinary(); !bytes.Equal(got, want) {
			t.Fatalf("% x came back as % x, %v", frame, got, err)
		}
	})
}
