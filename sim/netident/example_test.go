package netident_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"
	"time"

	"github.com/google/gopacket"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim/netident"
)

// gateway is the smallest device: it always answers, and takes any address.
type gateway struct{ netident.Identity }

func (g *gateway) Identify() (netident.Identity, error) { return g.Identity, nil }

func (g *gateway) SetIP(ip netip.Addr) error {
	g.IP = ip
	return nil
}

func Example() {
	identity := netident.Identity{Name: "gw1", Type: 1701430, Serial: 20001}
	responder, err := netident.Listen(netip.MustParseAddrPort("127.0.0.1:0"), netident.Config{Devices: []netident.Device{&gateway{identity}}})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = responder.Close() }()

	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	client := host.NetIdent{Address: responder.Addr().String()}
	now, err := client.SetIP(ctx, identity, netip.MustParseAddr("192.168.1.222"))
	fmt.Println(now.Name, now.IP, err)
	// Output: gw1 192.168.1.222 <nil>
}

func ExampleMessage() {
	datagram := make([]byte, netident.Size)
	copy(datagram, "HINI\x00\x00\x03\xe8\x00\x00\x00\x01")

	packet := gopacket.NewPacket(datagram, netident.LayerType, gopacket.Default)
	message := packet.Layer(netident.LayerType).(*netident.Message)
	fmt.Println(message.Version, message.Opcode)
	// Output: 1000 identify
}
