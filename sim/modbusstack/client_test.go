package modbusstack_test

import (
	"errors"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

var readQ1 = fields(q1IP, 1, 3, 0, 0, 1)

func TestSend(t *testing.T) {
	p := start(t, card+q1)
	for _, c := range []struct {
		record           []byte
		out, in, request string
	}{
		{fields(q1IP, 1, 3, 0, 48, 2), "", "0100 0200", "03 0030 0002"},
		{fields(q1IP, 1, 16, 0, 48, 2), "0100 0200", "", "10 0030 0002 04 0001 0002"},
		{fields(q1IP, 1, 23, 0, 0, 1, 48, 2), "0100 0200", "0700", "17 0000 0001 0030 0002 04 0001 0002"},
		{fields(q1IP, 1, 4, 0, 100, 1), "", "0100", "04 0064 0001"},
		{fields(q1IP, 1, 6, 0, 1, 1), "3412", "", "06 0001 1234"},
		{fields(q1IP, 1, 5, 0, 1, 1), "ff", "", "05 0001 ff00"},
		{fields(q1IP, 1, 15, 0, 19, 10), "cd01", "", "0f 0013 000a 02 cd01"},
		{fields(q1IP, 1, 1, 0, 0, 10), "", "0702", "01 0000 000a"},
		{fields(q1IP, 1, 2, 0, 0, 2), "", "02", "02 0000 0002"},
	} {
		wantBytes(t, p.call(0x3F08, slices.Concat(c.record, hex(c.out)), 0), slices.Concat(c.record, hex(c.in)))
		sent := p.entries(journal.Filter{Face: "modbus", Kind: "request"})
		wantBytes(t, sent[len(sent)-1].Data[7:], hex(c.request))
	}
	if all := p.entries(journal.Filter{Face: "modbus"}); len(all) != 1+2*9 || all[0].Device != "gw1" {
		t.Errorf("want one connection and each frame once, got %v", all)
	}
	wantBytes(t, p.call(0x3F08, fields(q1IP, 1, 3, 0, 20000, 1), 0xC0600074), fields(q1IP, 1, 3, 2, 20000, 1))
	p.await(1, journal.Filter{Face: "mailbox", Op: "read", Result: "ILLEGAL_DATA_ADDRESS"})
}

func TestSendWithoutSwap(t *testing.T) {
	p := start(t, card+"swap = false"+q1)
	wantBytes(t, p.call(0x3F08, readQ1, 0)[24:], hex("0007"))
}

func TestSendReadsStatusOfPeer(t *testing.T) {
	other := start(t, card)
	p := start(t, card+peer(other.device.ModbusAddr(0)))
	wantBytes(t, p.call(0x3F08, fields(peerIP, 1, 7, 0, 0, 0), 0)[24:], hex("01"))
}

func TestSendRefusals(t *testing.T) {
	p := start(t, card+q1)
	for _, c := range []struct {
		record []byte
		status packet.Status
	}{
		{fields(q1IP, 1, 3), 0xC0000007},
		{fields(q1IP, 1, 23, 0, 0, 1), 0xC0000007},
		{fields(q1IP, 1, 3, 0, 0, 1, "0000"), 0xC0000007},
		{fields(q1IP, 1, 16, 0, 0, 2, "0000"), 0xC0000007},
		{fields(q1IP, 248, 3, 0, 0, 1), 0xC0600110},
		{fields(q1IP, 1, 8, 0, 0, 1), 0xC06000A7},
		{fields(q1IP, 1, 0x103, 0, 0, 1), 0xC06000A7},
		{fields(q1IP, 1, 3, 0, 0, 0), 0xC06000A5},
		{fields(q1IP, 1, 3, 0, 0, 126), 0xC06000A5},
		{fields(q1IP, 1, 1, 0, 0, -1), 0xC06000A5},
		{fields(q1IP, 1, 5, 0, 0, 1, "01"), 0xC0600116},
		{fields(q1IP, 1, 3, 0, 65536, 1), 0xC0600117},
		{fields(q1IP, 1, 3, 0, 65535, 2), 0xC0600118},
		{fields(0, 1, 3, 0, 0, 1), 0xC06000A1},
	} {
		p.call(0x3F08, c.record, c.status)
	}
	p.call(0xA300, nil, 0xC0000004)
	check(t, p.channel.SetBus(p.ctx, false))
	p.call(0x3F08, readQ1, 0xC060010E)
	if tried := p.entries(journal.Filter{Kind: "connect"}); len(tried) > 0 {
		t.Errorf("a connection was made: %v", tried)
	}
}

func TestOnlyListedAddressesAreReached(t *testing.T) {
	server := listen(t, func(*net.TCPConn) { t.Error("the card has connected") })
	p := start(t, card+peer(server)+q1)
	// The peer's real address is not the one that the scenario gives to the host.
	p.call(0x3F08, fields(0x7F000001, 1, 3, 0, 0, 1), 0xC06000A1)
	p.wantCode(0x5041, 1, 2, 0, 1, 1, 0, 127, 0, 0, 1)
	p.await(2, journal.Filter{Kind: "note", Text: "no route to 127.0.0.1"})
}

func TestPeerBeyondLoopbackNeedsListen(t *testing.T) {
	// The channel runs MPI and nothing is sent, so this could not connect even if it started.
	description := &scenario.Scenario{Devices: []scenario.Device{{Channels: []scenario.Channel{{
		Modbus: scenario.ModbusChannel{Peers: []scenario.ModbusPeer{{IP: "10.0.0.9", TCP: "192.0.2.1:502"}}},
	}}}}}
	s, err := sim.Start(description, sim.Options{NetIdentPort: sim.Off})
	if err == nil {
		check(t, s.Close())
	}
	if err == nil || !strings.Contains(err.Error(), "192.0.2.1:502 lies beyond loopback") {
		t.Errorf("got %v", err)
	}
}

func TestSendToMisbehavingPeers(t *testing.T) {
	servers := misbehaving(t)
	for name, status := range map[string]packet.Status{
		"refuses": 0xC0600070, "closes": 0xC0600078, "resets": 0xC0600078, "wrong transaction": 0xC060010F, "wrong protocol": 0xC060010F,
		"wrong length": 0xC0600112, "wrong byte count": 0xC0600113, "wrong function": 0xC06000A7,
	} {
		t.Run(name, func(t *testing.T) {
			p := start(t, card+peer(servers[name])+q1)
			p.call(0x3F08, fields(peerIP, 1, 3, 0, 0, 1), status)
			p.call(0x3F08, readQ1, 0)
		})
	}
}

// silent returns a server that reads and never answers.
func silent(t *testing.T) string {
	t.Helper()
	return listen(t, func(conn *net.TCPConn) {
		for err := error(nil); err == nil; {
			_, err = conn.Read(make([]byte, 260))
		}
	})
}

func TestTimeoutAndSockets(t *testing.T) {
	p := start(t, card+"server_sockets = 14\n"+peer(silent(t))+q1)
	read := fields(peerIP, 1, 3, 0, 0, 1)
	p.call(0x3F08, readQ1, 0) // its idle connection has to give way
	p.put(0x3F08, read)
	p.clock.Advance(time.Millisecond)
	p.put(0x3F08, read)
	p.call(0x3F08, read, 0xC0600075)
	p.clock.Advance(2*time.Second - 2*time.Millisecond)
	p.wantNoPacket()
	p.clock.Advance(time.Millisecond)
	p.expect(0x3F09, 0xC0600077)
	check(t, p.channel.SetBus(p.ctx, false))
	p.expect(0x3F09, 0xC060010E)
}

func TestConnectionIsKeptOpen(t *testing.T) {
	p := start(t, card+q1)
	closed := func() int { return len(p.entries(journal.Filter{Kind: "disconnect"})) }
	p.call(0x3F08, readQ1, 0)
	if p.clock.Advance(time.Second - 1); closed() != 0 {
		t.Error("closed early")
	}
	if p.clock.Advance(1); closed() != 1 {
		t.Error("not closed")
	}
	p.call(0x3F08, readQ1, 0)
}

func TestClientFaults(t *testing.T) {
	p := start(t, card+q1)
	p.arm(fault.Rule{Error: "1", Match: fault.Match{Face: "node"}}) // a card is no outside client
	p.arm(fault.Rule{Error: "SERVER_DEVICE_BUSY", Match: fault.Match{Face: "client"}})
	wantBytes(t, p.call(0x3F08, readQ1, 0xC0600074), fields(q1IP, 1, 3, 6, 0, 1))
	p.arm(fault.Rule{Error: "TIMED_OUT"})
	p.call(0x3F08, readQ1, 0xC0600077)
	p.arm(fault.Rule{Effect: "truncate"})
	p.call(0x3F08, readQ1, 0xC0600113)
	p.arm(fault.Rule{Effect: "double"})
	p.call(0x3F08, readQ1, 0)
	p.wantNoPacket()

	p.arm(fault.Rule{Delay: time.Second})
	p.put(0x3F08, fields(q1IP, 1, 6, 0, 0, 1, "0900"))
	p.clock.Advance(time.Second - 1)
	p.wantNode(modbusmodel.Registers, 1, 7)
	p.clock.Advance(1)
	p.expect(0x3F09, 0)

	p.arm(fault.Rule{Drop: true})
	p.put(0x3F08, fields(q1IP, 1, 6, 0, 0, 1, "0a00"))
	p.await(1, journal.Filter{Kind: "answer", Data: "06 0000 000a"})
	p.clock.Advance(2 * time.Second)
	p.expect(0x3F09, 0xC0600077)
	p.wantNode(modbusmodel.Registers, 1, 10)
}

func TestHostClient(t *testing.T) {
	p := start(t, card+q1)
	client := p.channel.Modbus(netip.MustParseAddr("192.168.10.1"), 1)
	words, bits := make([]uint16, 300), make([]bool, 2100)
	for i := range words {
		words[i], bits[7*i] = uint16(257+3*i), true
	}
	check(t, client.WriteRegisters(p.ctx, 200, words...))
	p.wantNode(modbusmodel.Registers, 200, words...)
	got, err := client.ReadRegisters(p.ctx, 200, len(words))
	check(t, err)
	wantWords(t, got, words...)
	got, err = client.ReadInputRegisters(p.ctx, 102, 2)
	check(t, err)
	wantWords(t, got, 2, 3)

	check(t, client.WriteCoils(p.ctx, 20, bits...))
	p.wantNode(modbusmodel.Coils, 20+7*290, 1, 0, 0, 0, 0, 0, 0, 1)
	if got, err := client.ReadCoils(p.ctx, 20, len(bits)); err != nil || !slices.Equal(got, bits) {
		t.Errorf("the coils differ, or %v", err)
	}
	if got, err := client.ReadInputs(p.ctx, 1, 2); err != nil || !slices.Equal(got, []bool{false, true}) {
		t.Errorf("got %v, %v", got, err)
	}

	_, err = client.ReadRegisters(p.ctx, 10001, 1)
	if refusal, ok := errors.AsType[*host.ModbusError](err); !ok || refusal.Exception != 2 || !errors.Is(err, packet.ModbusException) {
		t.Errorf("got %v", err)
	}
	if _, err = client.ReadRegisters(p.ctx, 0, 1); err == nil || !strings.Contains(err.Error(), "%MW1 to %MW65536") {
		t.Errorf("got %v", err)
	}
}
