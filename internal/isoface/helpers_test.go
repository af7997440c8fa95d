package isoface

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// What snap7 sends and accepts, as hexadecimal text.
const (
	connectRequest = "03 00 00 16 11 e0 00 00 00 01 00 c0 01 0a c1 02 01 00 c2 02 01 02"
	connectConfirm = "03 00 00 16 11 d0 00 01 00 01 00 c0 01 0a c1 02 01 00 c2 02 01 02"
	setupPDU       = "32 01 00 00 00 00 00 08 00 00        f0 00 00 01 00 01 01 e0"
	setupAnswer    = "32 03 00 00 00 00 00 08 00 00 00 00  f0 00 00 01 00 01 00 f0"
)

// readPDU asks for the first bytes of the flags, of which MB0 holds the station.
func readPDU(size int) string {
	return fmt.Sprintf("32 01 0000 0100 000e 0000  04 01 120a10 02 %04x 0000 83 000000", size)
}

func readAnswer(station int) string {
	return fmt.Sprintf("32 03 0000 0100 0002 0005 0000  04 01 ff 04 0008 %02x", station)
}

func tpkt(tpdu string) string { return fmt.Sprintf("03 00 %04x %s ", 4+len(testkit.Hex(tpdu)), tpdu) }
func whole(pdu string) string { return tpkt("02 f0 80" + pdu) }
func part(pdu string) string  { return tpkt("02 f0 00" + pdu) }

func calling(tsap string) string    { return tpkt("11 e0 0000 0001 00 c0010a c1020100 c202" + tsap) }
func confirming(tsap string) string { return tpkt("11 d0 0001 0001 00 c0010a c1020100 c202" + tsap) }

// device has PLCs that each serve two connections.
type device struct {
	Face
	t       *testing.T
	clock   *clock.Manual
	journal *journal.Journal
	clients int
}

func newDevice(t *testing.T, responseTime time.Duration, stations ...int) *device {
	t.Helper()
	d := &device{t: t, clock: clock.NewManual()}
	d.journal = journal.New(d.clock)
	d.Face = Face{Core: rcx.NewCore(d.clock), Log: d.journal.Source("gw", "s7", Describe)}
	for _, address := range stations {
		cpu, err := plcmodel.New(plcmodel.Config{Sizes: plcmodel.DefaultSizes()})
		if err == nil {
			err = cpu.Write(plcmodel.Location{Area: plcmodel.M}, []byte{byte(address)})
		}
		if err != nil {
			t.Fatal(err)
		}
		d.Stations = append(d.Stations, Station{
			Address: address, ResponseTime: responseTime, Log: d.journal.Source("gw", "s7", DescribeAt(address)),
			CPU: s7.NewServer(s7.Config{CPU: cpu, Clock: d.clock, SetMode: cpu.SetMode, PDUSize: 240, MaxConnections: 2}),
		})
	}
	return d
}

// withDevice runs a test in a bubble, where it can wait until the face has nothing left to do.
func withDevice(t *testing.T, responseTime time.Duration, stations []int, test func(*device)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(newDevice(t, responseTime, stations...)) }) //nolint:thelper // it is the test
}

func (d *device) advance(by time.Duration) {
	d.clock.Advance(by)
	synctest.Wait()
}

func (d *device) notes() (all string) {
	for _, entry := range d.journal.Entries(0) {
		if entry.Kind == journal.Note {
			all += entry.Text + "\n"
		}
	}
	return all
}

func (d *device) noted(want string) {
	d.t.Helper()
	if notes := d.notes(); !strings.Contains(notes, want) {
		d.t.Errorf("the journal lacks %q:\n%s", want, notes)
	}
}

// wire is the face's end of a connection. It keeps each write apart.
type wire struct {
	io.Reader
	writes  [][]byte
	dropped chan struct{}
	leaving bool
}

func (w *wire) Write(p []byte) (int, error) {
	w.writes = append(w.writes, bytes.Clone(p))
	return len(p), nil
}

func (w *wire) Dropped() <-chan struct{} { return w.dropped }
func (w *wire) Drop(string)              { close(w.dropped) }
func (w *wire) Leaving()                 { w.leaving = true }

// peer is the client's end.
type peer struct {
	wire
	t     *testing.T
	out   *io.PipeWriter
	ended bool
}

func (d *device) dial() *peer {
	in, out := io.Pipe()
	p := &peer{wire: wire{Reader: in, dropped: make(chan struct{})}, t: d.t, out: out}
	d.clients++
	go func(number int) {
		d.serve(&p.wire, number)
		p.ended = true
		_ = in.Close()
	}(d.clients)
	d.t.Cleanup(p.drop)
	return p
}

// open returns a connection that is past its setup.
func (d *device) open() *peer {
	d.t.Helper()
	p := d.dial()
	p.exchange(connectRequest, connectConfirm)
	p.send(whole(setupPDU))
	d.advance(d.Stations[0].ResponseTime)
	p.received(whole(setupAnswer))
	return p
}

func (p *peer) send(text string) {
	go func() { _, _ = p.out.Write(testkit.Hex(text)) }() // it fails if the face has hung up
	synctest.Wait()
}

// received checks all writes since the last call, one argument for each.
func (p *peer) received(writes ...string) {
	p.t.Helper()
	var want [][]byte
	for _, text := range writes {
		want = append(want, testkit.Hex(text))
	}
	if got, want := fmt.Sprintf("% x", p.writes), fmt.Sprintf("% x", want); got != want {
		p.t.Errorf("\n got %s\nwant %s", got, want)
	}
	p.writes = nil
}

func (p *peer) exchange(request string, answers ...string) {
	p.t.Helper()
	p.send(request)
	p.received(answers...)
}

// leave closes the sending side.
func (p *peer) leave() {
	_ = p.out.Close()
	synctest.Wait()
}

// drop is what a loss of power does to the socket.
func (p *peer) drop() {
	if !p.ended {
		close(p.dropped)
		p.leave()
	}
}

func (p *peer) mustHaveEnded() {
	p.t.Helper()
	if !p.ended {
		p.t.Error("the connection is still served")
	}
}
