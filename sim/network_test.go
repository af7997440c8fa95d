package sim_test

import (
	"bytes"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/gopacket"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/netident"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/simtest"
)

var (
	statusRequest = testkit.Hex("03 ff 08 00 00 00 32 00  02 00 00 00 00 00 00 00")
	statusAnswer  = testkit.Hex("ff 03 0a 00 32 00 00 00  02 00 00 00 00 00 00 00  02 00")
)

func dial(tb testing.TB, address string) net.Conn {
	tb.Helper()
	conn, err := net.Dial("tcp", address)
	check(tb, err)
	tb.Cleanup(func() { _ = conn.Close() })
	check(tb, conn.SetDeadline(time.Now().Add(testkit.Patience)))
	return conn
}

func isServed(conn net.Conn) bool {
	got := make([]byte, len(statusAnswer))
	_, _ = conn.Write(statusRequest)
	_, err := io.ReadFull(conn, got)
	return err == nil && bytes.Equal(got, statusAnswer)
}

func isRefused(address string) bool {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return true
	}
	defer func() { _ = conn.Close() }()
	return !isServed(conn)
}

func await(tb testing.TB, b *simtest.Bench, filter journal.Filter, count int) {
	tb.Helper()
	_, err := b.Simulator.Journal().Await(patiently(tb), filter, 0, count)
	check(tb, err)
}

func TestEachClientGetsItsOwnAnswersHoweverTheStreamIsCut(t *testing.T) {
	b := simtest.Start(t, onePLC)
	var clients sync.WaitGroup
	for client := range byte(8) {
		var requests, answers []byte
		for n := range byte(100) {
			requests = append(requests, 3, 0xFF, 9, n, 0, 0, 0x33, 0, 2, 0, client, 0, 0, 1, 5, 2, n^client)
			requests = append(requests, 3, 0xFF, 8, n, 0, 0, 0x33, 0, 2, 0, client, 0, 0, 1, 5, 1)
			answers = append(answers, 0xFF, 3, 8, n, 0x33, 0, 0, 0, 2, 0, client, 0, 0, 1, 5, 2)
			answers = append(answers, 0xFF, 3, 9, n, 0x33, 0, 0, 0, 2, 0, client, 0, 0, 1, 5, 1, n^client)
		}
		conn, cuts := dial(t, b.NetlinkAddr()), rand.New(rand.NewPCG(1, uint64(client)))
		clients.Go(func() {
			for len(requests) > 0 {
				n, _ := conn.Write(requests[:min(len(requests), 1+cuts.IntN(70))])
				requests = requests[max(n, 1):]
			}
			_ = conn.(*net.TCPConn).CloseWrite()
			if got, err := io.ReadAll(conn); err != nil || !bytes.Equal(got, answers) {
				t.Errorf("client %d: %v\n% x", client, err, got)
			}
		})
	}
	clients.Wait()
}

func TestConnectionLimitAndIdleTimeout(t *testing.T) {
	b := simtest.Start(t, "[[device]]\nmax_connections = 1\nidle_timeout = '5s'\n"+onePLC, simtest.ManualClock())
	first := dial(t, b.NetlinkAddr())
	if !isServed(first) || !isRefused(b.NetlinkAddr()) {
		t.Fatal("the limit of one client does not hold")
	}
	b.Advance(5*time.Second - 1)
	if !isServed(first) {
		t.Fatal("closed too early")
	}
	b.Advance(5 * time.Second)
	await(t, b, journal.Filter{Kind: "disconnect", Text: "silent for 5s"}, 1)
	if isRefused(b.NetlinkAddr()) {
		t.Error("the place is not free again")
	}
}

func TestARefusalClosesThePortButKeepsItsClients(t *testing.T) {
	b := simtest.Start(t, onePLC, simtest.ManualClock())
	old := dial(t, b.NetlinkAddr())
	isServed(old)
	b.Fault(fault.Rule{On: "tcp", Effect: "refuse", Count: 1, For: time.Second})
	for range 2 {
		if !isRefused(b.NetlinkAddr()) || !isServed(old) {
			t.Fatal("a new client is served, or the old one is not")
		}
	}
	if b.Advance(time.Second); isRefused(b.NetlinkAddr()) {
		t.Error("the port stays closed")
	}
}

// ask returns the replies to one datagram. A second datagram, for a device without
// faults, marks their end.
func ask(t *testing.T, b *simtest.Bench, request netident.Message) (replies []netident.Message) {
	t.Helper()
	conn, err := net.Dial("udp", b.Simulator.NetIdentAddr())
	check(t, err)
	defer func() { _ = conn.Close() }()
	check(t, conn.SetDeadline(time.Now().Add(testkit.Patience)))
	marker := netident.Message{Opcode: netident.Identify, Flags: netident.HasName, Transaction: 99, Device: netident.Identity{Name: "marker"}}
	for _, m := range []netident.Message{request, marker} {
		m.Version = netident.Version
		data, err := m.MarshalBinary()
		check(t, err)
		_, err = conn.Write(data)
		check(t, err)
	}
	for buffer := make([]byte, 200); ; {
		n, err := conn.Read(buffer)
		check(t, err)
		var reply netident.Message
		if check(t, reply.DecodeFromBytes(buffer[:n], gopacket.NilDecodeFeedback)); reply.Transaction == marker.Transaction {
			return replies
		}
		replies = append(replies, reply)
	}
}

const withMarker = "[[device]]\nname = 'marker'\nip = 'none'\n[[plc]]\ndevice = 'gw1'\n"

var scanForGW1 = netident.Message{Opcode: netident.Identify, Flags: netident.HasName, Device: netident.Identity{Name: "gw1"}}

func TestAFactoryFreshDeviceServesOnlyOnceItHasAnAddress(t *testing.T) {
	b := simtest.Start(t, "[[device]]\nname = 'gw1'\nip = 'none'\n"+withMarker, simtest.ManualClock())
	fresh := func() bool {
		found := ask(t, b, scanForGW1)
		leds := b.LEDs()
		return len(found) == 1 && !found[0].Device.IP.IsValid() && isRefused(b.NetlinkAddr()) && leds[len(leds)-1].String() == "STATUS green acyclic"
	}
	if b.Advance(time.Hour); !fresh() {
		t.Fatal("it does not start as from the factory")
	}
	// An address that is not loopback must not lead the listener off it.
	_, err := host.NetIdent{Address: b.Simulator.NetIdentAddr()}.SetIP(patiently(t), ask(t, b, scanForGW1)[0].Device, netip.MustParseAddr("192.0.2.7"))
	check(t, err)
	if !strings.HasPrefix(b.NetlinkAddr(), "127.0.0.1:") || isRefused(b.NetlinkAddr()) || ask(t, b, scanForGW1)[0].Device.IP.String() != "192.0.2.7" {
		t.Errorf("after Set IP it listens on %s", b.NetlinkAddr())
	}
	if b.Do(scenario.Action{Do: "power.cycle", Device: "gw1"}); !fresh() {
		t.Error("the address outlives the power")
	}
}

func TestNetIdentEndsThreeMinutesAfterPowerUpWithAStaticAddress(t *testing.T) {
	b := simtest.Start(t, "[[device]]\nname = 'gw1'\n"+withMarker, simtest.ManualClock())
	for _, step := range []struct {
		action  scenario.Action
		replies int
	}{
		{scenario.Action{Do: "clock.advance", By: 3*time.Minute - 1}, 1},
		{scenario.Action{Do: "clock.advance", By: 1}, 0},
		{scenario.Action{Do: "power.cycle"}, 1},
		{scenario.Action{Do: "cable.pull", Device: "gw1"}, 0},
	} {
		if b.Do(step.action); len(ask(t, b, scanForGW1)) != step.replies {
			t.Errorf("after %+v there should be %d replies", step.action, step.replies)
		}
	}
}

func TestFaultsOnUDP(t *testing.T) {
	for name, c := range map[string]struct {
		rule    fault.Rule
		replies int
	}{
		"drop":    {fault.Rule{Drop: true}, 0},
		"double":  {fault.Rule{Effect: "double"}, 2},
		"silence": {fault.Rule{Effect: "silence"}, 0},
		"delay":   {fault.Rule{Delay: time.Hour}, 0},
		"cut":     {fault.Rule{Effect: "truncate", Match: fault.Match{Op: "receive"}}, 0},
	} {
		b := simtest.Start(t, "[[device]]\nname = 'gw1'\n"+withMarker, simtest.ManualClock())
		c.rule.On, c.rule.Device = "udp", "gw1"
		remove := b.Fault(c.rule)
		if got := len(ask(t, b, scanForGW1)); got != c.replies {
			t.Errorf("%s: %d replies", name, got)
		}
		if remove(); len(ask(t, b, scanForGW1)) != 1 {
			t.Errorf("%s outlasts its rule", name)
		}
	}
}

func TestADeviceListensOnItsLoopbackAddress(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux has all of 127.0.0.0/8")
	}
	b := simtest.Start(t, "[[device]]\ncount = 2\nip = '127.0.9.1'\n[[plc]]")
	if address := b.Simulator.Devices()[1].NetlinkAddr(); !strings.HasPrefix(address, "127.0.9.2:") || isRefused(address) {
		t.Errorf("the second listens on %s", address)
	}
}
