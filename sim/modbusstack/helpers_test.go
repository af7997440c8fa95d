package modbusstack_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"slices"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var hex = testkit.Hex

// A scenario is card, further keys of the channel's Modbus table, and then nodes.
const (
	card = `
[[device]]
name = "gw1"
mac = "00:00:54:00:12:34"
[[device.channel]]
stack = "modbus"
[device.channel.modbus]
`
	q1 = `
[[modbus_node]]
name = "q1"
registers = { 1 = 7, 49 = 1, 50 = 2 }
input_registers = { 101 = 1, 102 = 2, 103 = 3, 104 = 4 }
coils = { 1 = true, 3 = true, 10 = true }
inputs = { 2 = true }
`
	// q1IP is 192.168.10.1 as a packet has it.
	q1IP = 0xC0A80A01
	// initTime is more than a channel init or a reset takes.
	initTime = 500 * time.Millisecond
)

// plant is a simulator on a manual clock, with a host on its first device's channel 0.
type plant struct {
	*sim.Simulator
	t       *testing.T
	ctx     context.Context
	clock   *clock.Manual
	device  *sim.Device
	channel *host.Channel
}

func start(t *testing.T, text string) *plant {
	t.Helper()
	description, err := scenario.Parse("plant.toml", []byte(text))
	check(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	t.Cleanup(cancel)
	p := &plant{t: t, ctx: ctx, clock: clock.NewManual()}
	p.Simulator, err = sim.Start(description, sim.Options{Clock: p.clock, NetlinkPort: sim.Off, NetXPort: sim.Off, S7Port: sim.Off, NetIdentPort: sim.Off})
	check(t, err)
	t.Cleanup(func() { check(t, p.Close()) })
	p.device = p.Devices()[0]
	attached, err := p.device.Host()
	check(t, err)
	p.channel, err = attached.Channel(ctx, 0)
	check(t, err)
	return p
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func wantBytes(t *testing.T, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		t.Errorf("got  % x\nwant % x", got, want)
	}
}

func wantWords(t *testing.T, got []uint16, want ...uint16) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got  %04x\nwant %04x", got, want)
	}
}

// wantNode checks the memory of the first node.
func (p *plant) wantNode(area modbusmodel.Area, first int, want ...uint16) {
	p.t.Helper()
	got, err := p.ModbusNodes()[0].Model.Read(area, first, len(want))
	check(p.t, err)
	wantWords(p.t, got, want...)
}

// arm adds a rule on the seam "modbus" that fires once.
func (p *plant) arm(rule fault.Rule) {
	p.t.Helper()
	rule.On, rule.Count = "modbus", 1
	_, err := p.AddFault(rule)
	check(p.t, err)
}

// await returns the first count entries of the journal that pass the filter.
func (p *plant) await(count int, filter journal.Filter) []journal.Entry {
	p.t.Helper()
	found, err := p.Journal().Await(p.ctx, filter, 0, count)
	check(p.t, err)
	return found
}

func (p *plant) entries(filter journal.Filter) []journal.Entry {
	p.t.Helper()
	passes, err := filter.Compile()
	check(p.t, err)
	return slices.DeleteFunc(p.Journal().Entries(0), func(e journal.Entry) bool { return !passes(&e) })
}

// fields is the start of a packet's data: little-endian numbers of 32 bits, and bytes in hexadecimal.
func fields(parts ...any) (data []byte) {
	for _, part := range parts {
		if number, ok := part.(int); ok {
			data = binary.LittleEndian.AppendUint32(data, uint32(number))
		} else {
			data = append(data, hex(part.(string))...)
		}
	}
	return data
}

func (p *plant) put(cmd packet.Cmd, data []byte) {
	p.t.Helper()
	check(p.t, p.channel.Mailbox().Put(p.ctx, packet.Packet{Header: packet.Header{Dest: packet.Local, Cmd: cmd}, Data: data}))
}

// expect fetches the next packet. Commands and statuses are numbers, as the vendor gives them.
func (p *plant) expect(cmd packet.Cmd, status packet.Status) packet.Packet {
	p.t.Helper()
	got, err := p.channel.Mailbox().Get(p.ctx)
	check(p.t, err)
	if got.Cmd != cmd || got.Status != status {
		p.t.Fatalf("got command %#x with status %#x, want %#x with %#x", uint32(got.Cmd), uint32(got.Status), uint32(cmd), uint32(status))
	}
	return got
}

func (p *plant) call(cmd packet.Cmd, data []byte, status packet.Status) []byte {
	p.t.Helper()
	p.put(cmd, data)
	return p.expect(cmd+1, status).Data
}

func (p *plant) wantNoPacket() {
	p.t.Helper()
	if _, waiting := p.channel.Mailbox().Counts(); waiting != 0 {
		p.t.Fatalf("%d packets wait for the host", waiting)
	}
}

// configuration returns the vendor's defaults in message mode, with numbers replaced by offset.
func configuration(changes map[int]int) []byte {
	data := append(fields(0, 0, 4, 20, 10, 0, 0, 0, 0, 1), make([]byte, 482-40)...)
	for offset, value := range changes {
		copy(data[offset:], fields(value))
	}
	return data
}

func (p *plant) initChannel() {
	p.t.Helper()
	p.call(0x2F80, nil, 0)
	p.clock.Advance(initTime)
}

func (p *plant) configure(data []byte) {
	p.t.Helper()
	p.call(0x3F18, data, 0)
	p.initChannel()
}

// wire is a bare TCP client.
type wire struct {
	net.Conn
	t *testing.T
}

func (p *plant) dial(address string) wire {
	p.t.Helper()
	conn, err := net.Dial("tcp", address)
	check(p.t, err)
	p.t.Cleanup(func() { _ = conn.Close() })
	check(p.t, conn.SetDeadline(time.Now().Add(testkit.Patience)))
	return wire{conn, p.t}
}

func (p *plant) dialNode() wire { return p.dial(p.ModbusNodes()[0].TCP) }

func (p *plant) dialCard() wire { return p.dial(p.device.ModbusAddr(0)) }

func (p *plant) wantNoServer() {
	p.t.Helper()
	if conn, err := net.Dial("tcp", p.device.ModbusAddr(0)); err == nil {
		_ = conn.Close()
		p.t.Fatal("the card's server listens")
	}
}

// framed gives a PDU the header of transaction 1 and unit 1.
func framed(pdu string) []byte {
	return append([]byte{0, 1, 0, 0, 0, byte(1 + len(hex(pdu))), 1}, hex(pdu)...)
}

func (w wire) send(data []byte) {
	w.t.Helper()
	_, err := w.Write(data)
	check(w.t, err)
}

func (w wire) expect(want []byte) {
	w.t.Helper()
	got := make([]byte, len(want))
	_, err := io.ReadFull(w, got)
	check(w.t, err)
	wantBytes(w.t, got, want)
}

func (w wire) exchange(request, answer string) {
	w.t.Helper()
	w.send(framed(request))
	w.expect(framed(answer))
}

func (w wire) expectEnd() {
	w.t.Helper()
	if n, err := w.Read(make([]byte, 1)); n > 0 || isTimeout(err) {
		w.t.Fatalf("the connection goes on: %d bytes, %v", n, err)
	}
}

func isTimeout(err error) bool {
	netErr, ok := errors.AsType[net.Error](err)
	return ok && netErr.Timeout()
}

// listen serves each client on loopback until the test ends, and returns the address.
func listen(t *testing.T, serve func(*net.TCPConn)) string {
	t.Helper()
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	check(t, err)
	var running sync.WaitGroup
	running.Go(func() {
		for conn, err := listener.AcceptTCP(); err == nil; conn, err = listener.AcceptTCP() {
			running.Go(func() {
				serve(conn)
				_ = conn.Close()
			})
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		running.Wait()
	})
	return listener.Addr().String()
}

// peer is a table that leads 10.0.0.9 to a server of the test.
func peer(address string) string {
	return "[[device.channel.modbus.peer]]\nip = \"10.0.0.9\"\ntcp = \"" + address + "\"\n"
}

const peerIP = 0x0A000009

// misbehaving returns servers that take one request and do what their names say.
func misbehaving(t *testing.T) map[string]string {
	t.Helper()
	after := func(do func(*net.TCPConn)) string {
		return listen(t, func(conn *net.TCPConn) {
			_, _ = conn.Read(make([]byte, 260))
			do(conn)
		})
	}
	says := func(frame []byte) string { return after(func(conn *net.TCPConn) { _, _ = conn.Write(frame) }) }
	// A card whose bus is off holds a port on which nothing listens.
	off := start(t, "[[device]]\nprofile = \"cifx\"\n[[device.channel]]\nstack = \"modbus\"")
	return map[string]string{
		"refuses":           off.device.ModbusAddr(0),
		"closes":            after(func(*net.TCPConn) {}),
		"resets":            after(func(conn *net.TCPConn) { _ = conn.SetLinger(0) }),
		"wrong transaction": says(hex("0063 0000 0005 01 03 02 0007")),
		"wrong protocol":    says(hex("0001 0001 0005 01 03 02 0007")),
		"wrong length":      says(hex("0001 0000 0100 01 03 02 0007")),
		"wrong byte count":  says(framed("03 04 0007 0008")),
		"wrong function":    says(framed("04 02 0007")),
	}
}
