package s7_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// PDUs are hexadecimal text here. Those written out whole were sent by real clients
// or accepted by them; the functions below spare the other cases their headers.

func pdu(pduType, code, params, data string) string {
	return fmt.Sprintf("32 %s 0000 1234 %04x %04x %s %s %s", pduType, len(testkit.Hex(params)), len(testkit.Hex(data)), code, params, data)
}

func job(params, data string) string    { return pdu("01", "", params, data) }
func answer(params, data string) string { return pdu("03", "0000", params, data) }
func refusal(code string) string        { return pdu("02", code, "", "") }
func setup(size int) string             { return job(fmt.Sprintf("f0 00 0001 0001 %04x", size), "") }

// itemList takes each item as type, count(2), DB(2), area, address(3).
func itemList(items ...string) string {
	return fmt.Sprintf("%02x 120a10 %s", len(items), strings.Join(items, " 120a10 "))
}

func read(items ...string) string               { return job("04"+itemList(items...), "") }
func write(data string, items ...string) string { return job("05"+itemList(items...), data) }

func userData(params, payload string) string {
	if payload == "" {
		return pdu("07", "", params, "0a 00 0000")
	}
	return pdu("07", "", params, fmt.Sprintf("ff 09 %04x %s", len(testkit.Hex(payload)), payload))
}

// service is a group of user data and a function in it, as in "4 01".
type service string

func (s service) ask(payload string) string {
	return userData("000112 04 11 4"+string(s)+"00", payload)
}

func (s service) askNext() string { return userData("000112 08 12 4"+string(s)+"01 00 00 0000", "") }

// part takes the sequence number, the data unit and "more follows".
func (s service) part(numbers, payload string) string {
	return userData("000112 08 12 8"+string(s)+numbers+"0000", payload)
}

func (s service) gives(payload string) string { return s.part("00 00 00", payload) }

func (s service) fails(code string) string {
	return userData("000112 08 12 8"+string(s)+"00 00 00"+code, "")
}

const (
	countBlocks service = "3 01"
	listBlocks  service = "3 02"
	blockInfo   service = "3 03"
	statusList  service = "4 01"
	logIn       service = "5 01"
	logOut      service = "5 02"
	readClock   service = "7 01"
	setClock    service = "7 02"
)

func ascii(text string) string { return fmt.Sprintf("%x", text) }
func zeros(n int) string       { return strings.Repeat("00", n) }

// counting returns the bytes from, from + 1 and so on.
func counting(from, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "%02x", byte(from+i))
	}
	return text.String()
}

// plc is a CPU with one session. Each byte of its DB1 holds its own offset.
type plc struct {
	*s7.Session
	tb     testing.TB
	server *s7.Server
	cpu    *plcmodel.CPU
	clock  *clock.Manual
}

type option func(*s7.Config, *plcmodel.Config)

func writeProtected(c *s7.Config, _ *plcmodel.Config) { c.WriteProtected = true }

func offering(size int) option { return func(c *s7.Config, _ *plcmodel.Config) { c.PDUSize = size } }

// connect stops short of the setup.
func connect(tb testing.TB, options ...option) *plc {
	tb.Helper()
	p := &plc{tb: tb, clock: clock.NewManual()}
	model := plcmodel.Config{DBs: map[int]int{1: 1024}, Sizes: plcmodel.DefaultSizes(), Mode: plcmodel.Run, Clock: p.clock}
	config := s7.Config{
		Clock: p.clock, PDUSize: 240, MaxConnections: 12, Baud: 187500,
		SetMode: func(mode plcmodel.Mode) { p.cpu.SetMode(mode) },
		Identity: s7.Identity{
			OrderCode: "6ES7 315-2AF03-0AB0", Firmware: [3]byte{3, 2, 6}, StationName: "station", ModuleName: "module",
			Plant: "plant", Copyright: "copyright", SerialNumber: "serial", ModuleType: "type",
		},
	}
	for _, change := range options {
		change(&config, &model)
	}
	var err error
	if p.cpu, err = plcmodel.New(model); err != nil {
		tb.Fatal(err)
	}
	if model.DBs[1] > 0 {
		p.store("DB1.DBB0", counting(0, model.DBs[1]))
	}
	config.CPU = p.cpu
	p.server = s7.NewServer(config)
	if p.Session, err = p.server.Open(s7.MaxPDUSize); err != nil {
		tb.Fatal(err)
	}
	return p
}

func newPLC(tb testing.TB, options ...option) *plc {
	tb.Helper()
	p := connect(tb, options...)
	p.Handle(testkit.Hex(setup(960)), nil)
	return p
}

func (p *plc) expect(request, want string) {
	p.tb.Helper()
	// A used buffer shows any byte of the answer that is left as it was.
	used := bytes.Repeat([]byte{0xEE}, s7.MaxPDUSize)
	p.compare("the answer to "+request, p.Handle(testkit.Hex(request), used[:0]), want)
}

func (p *plc) compare(what string, got []byte, want string) {
	p.tb.Helper()
	if !bytes.Equal(got, testkit.Hex(want)) {
		p.tb.Errorf("%s\n got % x\nwant % x", what, got, testkit.Hex(want))
	}
}

func (p *plc) location(address string) plcmodel.Location {
	p.tb.Helper()
	parsed, err := plcmodel.ParseAddress(address)
	if err != nil {
		p.tb.Fatal(err)
	}
	return parsed.Location
}

func (p *plc) store(address, data string) {
	p.tb.Helper()
	if err := p.cpu.Write(p.location(address), testkit.Hex(data)); err != nil {
		p.tb.Fatal(err)
	}
}

func (p *plc) holds(address, want string) {
	p.tb.Helper()
	got := make([]byte, len(testkit.Hex(want)))
	if err := p.cpu.Read(p.location(address), got); err != nil {
		p.tb.Fatal(err)
	}
	p.compare(address, got, want)
}
