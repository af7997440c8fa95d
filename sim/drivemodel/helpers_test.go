package drivemodel

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/sis"
)

var hex = testkit.Hex

// bench is a master with drives on one line. Drive is the first.
type bench struct {
	*Drive
	tb    testing.TB
	clock *clock.Manual
	line  Line
	port  *Port
}

func newBench(tb testing.TB, configs ...Config) *bench {
	tb.Helper()
	b := &bench{tb: tb, clock: clock.NewManual()}
	for _, config := range configs {
		d, err := New(config, b.clock)
		if err == nil {
			err = b.line.Add(d)
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	b.Drive, b.port = b.line.Drives()[0], b.line.Connect()
	return b
}

// talk runs lines of the form "service and user data > user data of the reaction" with drive 1.
func (b *bench) talk(transcript string) {
	b.tb.Helper()
	for line := range strings.Lines(strings.TrimSpace(transcript)) {
		exchange, _, _ := strings.Cut(line, "#")
		command, want, _ := strings.Cut(exchange, ">")
		if got := b.ask(hex(command)); !bytes.Equal(got, hex(want)) {
			b.tb.Errorf("%s\ngot % X", strings.TrimSpace(line), got)
		}
	}
}

func (b *bench) ask(command []byte) []byte {
	return b.port.Serve(&sis.Telegram{Service: sis.Service(command[0]), Receiver: 1, Data: command[1:]}).Data
}

func (b *bench) want(idn string, want any) {
	b.tb.Helper()
	if got, err := b.Get(idn); err != nil || !reflect.DeepEqual(got, want) {
		b.tb.Errorf("%s is %#v, %v; want %#v", idn, got, err, want)
	}
}

func (b *bench) set(idn string, value any) {
	b.tb.Helper()
	if err := b.Set(idn, value); err != nil {
		b.tb.Fatal(err)
	}
}

func numbers(values ...int64) []any {
	list := make([]any, len(values))
	for i, v := range values {
		list[i] = v
	}
	return list
}
