package netident

import (
	"errors"
	"net"
	"net/netip"
	"os"
	"syscall"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/journal"
)

// twoNetworks gives us 10.1.0.1 and 10.1.0.7 toward the plant, and 10.2.0.1 toward the office.
func twoNetworks(t *testing.T) (plant, office machine) {
	t.Helper()
	plant, office = plugIn(t, "plant", "10.1.0.1/24", "10.1.0.2/24"), plugIn(t, "office", "10.2.0.1/24", "10.2.0.2/24")
	if err := runIP("address add 10.1.0.7/24 dev plant", "route add default via 10.2.0.2"); err != nil {
		t.Fatal(err)
	}
	return plant, office
}

func scan(socket *net.UDPConn, to string) {
	must(socket.WriteToUDPAddrPort(realScan, netip.AddrPortFrom(ip(to), Port)))
}

func wantReply(t *testing.T, socket *net.UDPConn, to, source string) {
	t.Helper()
	scan(socket, to)
	if data, from := receive(t, socket); from != netip.AddrPortFrom(ip(source), Port) || decoded(data).Opcode != IdentifyReply {
		t.Errorf("a scan of %s was answered from %s with %x", to, from, data)
	}
}

func wantRequests(t *testing.T, r *Responder, want int) {
	t.Helper()
	if got := r.entries(journal.Request); len(got) != want {
		t.Errorf("the responder took %d requests, want %d: %+v", len(got), want, got)
	}
}

func TestOneAddressHearsOnlyItsOwnInterface(t *testing.T) {
	if !isolate(t) {
		return
	}
	plant, office := twoNetworks(t)
	r, near, far := respond(t, "10.1.0.7:25383", threeDevices()[0]), plant.socket(t), office.socket(t)
	for _, to := range []string{"255.255.255.255", "10.2.0.255", "10.1.0.255", "10.2.0.1"} {
		scan(far, to)
	}
	for _, to := range []string{"255.255.255.255", "10.1.0.255", "10.1.0.7"} {
		wantReply(t, near, to, "10.1.0.7")
	}
	// A tool on the responder's own machine.
	wantReply(t, socketOn(t, "10.1.0.1:0"), "255.255.255.255", "10.1.0.7")
	wantReply(t, socketOn(t, "0.0.0.0:0"), "10.1.0.255", "10.1.0.7")
	wantRequests(t, r, 5)

	var other net.Conn
	plant(func() { other = must(net.Dial("udp4", "10.1.0.1:25383")) })
	defer func() { _ = other.Close() }()
	must(other.Write(realScan))
	_ = other.SetReadDeadline(time.Now().Add(10 * time.Second))
	if _, err := other.Read(make([]byte, Size)); !errors.Is(err, syscall.ECONNREFUSED) {
		t.Errorf("the interface's other address: %v", err)
	}
}

func TestTwoRespondersShareAnInterface(t *testing.T) {
	if !isolate(t) {
		return
	}
	plant, _ := twoNetworks(t)
	respond(t, "10.1.0.1:25383", threeDevices()[0])
	respond(t, "10.1.0.7:25383", threeDevices()[1])
	client, got := plant.socket(t), map[string]string{}
	scan(client, "255.255.255.255")
	for range 2 {
		data, from := receive(t, client)
		got[decoded(data).Device.Name] = from.Addr().String()
	}
	if got["gw1"] != "10.1.0.1" || got["gw2"] != "10.1.0.7" {
		t.Errorf("got %v", got)
	}
	if _, err := Listen(netip.MustParseAddrPort("10.1.0.7:25383"), Config{}); !errors.Is(err, syscall.EADDRINUSE) {
		t.Errorf("a third on a used address: %v", err)
	}
}

func TestTheUnspecifiedAddressHearsAll(t *testing.T) {
	if !isolate(t) {
		return
	}
	plant, office := twoNetworks(t)
	for _, addr := range []string{"0.0.0.0:25383", "[::]:25383"} {
		t.Run(addr, func(t *testing.T) {
			respond(t, addr, threeDevices()[0])
			wantReply(t, plant.socket(t), "255.255.255.255", "10.1.0.1")
			wantReply(t, plant.socket(t), "10.1.0.7", "10.1.0.7")
			wantReply(t, office.socket(t), "10.2.0.255", "10.2.0.1")
		})
	}
}

func TestLoopbackHearsNoBroadcast(t *testing.T) {
	if !isolate(t) {
		return
	}
	plant, _ := twoNetworks(t)
	r := respond(t, "127.0.0.1:25383", threeDevices()[0])
	respond(t, "10.1.0.1:25383", threeDevices()[1]) // shows that the broadcast has arrived
	wantReply(t, plant.socket(t), "255.255.255.255", "10.1.0.1")
	wantReply(t, socketOn(t, "127.0.0.1:0"), "127.0.0.1", "127.0.0.1")
	wantRequests(t, r, 1)
}

func TestAClientInAnotherNetworkOnTheSameWireIsAnswered(t *testing.T) {
	if !isolate(t) {
		return
	}
	twoNetworks(t) // the default route leads away from the client
	laptop := plugIn(t, "bench", "10.3.0.1/24", "192.168.1.10/24")
	for _, name := range []string{"all", "bench"} {
		if err := os.WriteFile("/proc/sys/net/ipv4/conf/"+name+"/rp_filter", []byte("0"), 0); err != nil {
			t.Skipf("cannot turn the reverse path filter off: %v", err)
		}
	}
	respond(t, "10.3.0.1:25383", threeDevices()[0])
	wantReply(t, laptop.socket(t), "255.255.255.255", "10.3.0.1")
}

func TestANetworksBroadcastAddressIsNeitherSourceNorDevice(t *testing.T) {
	if !isolate(t) {
		return
	}
	twoNetworks(t)
	r, request := respond(t, "10.1.0.1:25383", threeDevices()[0]), *decoded(realSetIP)
	if got := r.offer(request, "10.1.0.255:9"); got != nil {
		t.Errorf("got %+v", got)
	}
	for address, want := range map[string]Result{"10.1.0.255": BadAddress, "10.1.1.255": OK} {
		request.Device.IP = ip(address)
		if got := r.offer(request, "10.1.0.2:9"); len(got) != 1 || got[0].Result != want {
			t.Errorf("%s: got %+v", address, got)
		}
	}
	// Even past that check, the kernel would refuse.
	r.send([]reply{{data: realReply}}, 1, netip.MustParseAddrPort("10.1.0.255:9"), nil)
	r.wantLastNote(t, "1 of 1 replies cannot be sent")
}
