package netident

import (
	"bytes"
	"errors"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/gopacket"
	"go.uber.org/goleak"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type fakeDevice struct {
	id              Identity
	silent, refusal error
}

func (d *fakeDevice) Identify() (Identity, error) { return d.id, d.silent }

func (d *fakeDevice) SetIP(ip netip.Addr) error {
	if d.refusal == nil {
		d.id.IP = ip
	}
	return d.refusal
}

func threeDevices() []*fakeDevice {
	return []*fakeDevice{
		{id: Identity{Name: "gw1", Type: 1701430, Serial: 20001, MAC: firstMAC}},
		{id: Identity{Name: "gw2", Type: 1701430, Serial: 20002, MAC: [6]byte{5: 2}, IP: ip("10.0.0.2")}},
		{id: Identity{Name: "card", Type: 1250410, Serial: 20001, MAC: [6]byte{5: 3}, Switch: 7}},
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func respond(t *testing.T, addr string, devices ...*fakeDevice) *Responder {
	t.Helper()
	config := Config{Journal: journal.New(clock.NewManual())}
	for _, d := range devices {
		config.Devices = append(config.Devices, d)
	}
	r := must(Listen(netip.MustParseAddrPort(addr), config))
	t.Cleanup(func() {
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	})
	return r
}

func socketOn(t *testing.T, addr string) *net.UDPConn {
	t.Helper()
	socket := must(net.ListenUDP("udp4", net.UDPAddrFromAddrPort(netip.MustParseAddrPort(addr))))
	t.Cleanup(func() { _ = socket.Close() })
	return socket
}

func receive(t *testing.T, socket *net.UDPConn) ([]byte, netip.AddrPort) {
	t.Helper()
	data := make([]byte, 1500)
	_ = socket.SetReadDeadline(time.Now().Add(10 * time.Second))
	n, from, err := socket.ReadFromUDPAddrPort(data)
	if err != nil {
		t.Fatal(err)
	}
	return data[:n], from
}

func decoded(data []byte) *Message {
	return gopacket.NewPacket(data, LayerType, gopacket.Default).Layer(LayerType).(*Message)
}

// offer hands a request to the responder without a socket, and sends nothing.
func (r *Responder) offer(request Message, from string) (answers []*Message) {
	_, replies := r.answer(must(request.MarshalBinary()), netip.MustParseAddrPort(from), nil)
	for _, reply := range replies {
		answers = append(answers, decoded(reply.data))
	}
	return answers
}

func (r *Responder) entries(kind journal.Kind) []journal.Entry {
	return slices.DeleteFunc(r.config.Journal.Entries(0), func(e journal.Entry) bool { return e.Kind != kind })
}

func (r *Responder) wantLastNote(t *testing.T, text string) {
	t.Helper()
	if notes := r.entries(journal.Note); len(notes) == 0 || !strings.Contains(notes[len(notes)-1].Text, text) {
		t.Errorf("the last note does not say %q: %+v", text, notes)
	}
}

func TestTheRealClientsRequests(t *testing.T) {
	r, client := respond(t, "127.0.0.1:0", threeDevices()[0]), socketOn(t, "127.0.0.1:0")
	for _, c := range [][2][]byte{
		{realScan, wire("48494e49 000003e8 00000002 a796e27b 000000ef 00000000 c0a8010a 00006328 00000000 0002a2200001 214e0000 36f61900 677731 ..")},
		{realSetIP, wire("48494e49 000003e8 00000004 c1220156 000000ff 00000000 c0a8010a 00006328 c0a801de 0002a2200001 214e0000 36f61900 677731 ..")},
	} {
		must(client.WriteToUDPAddrPort(c[0], r.Addr()))
		if got, from := receive(t, client); !bytes.Equal(got, c[1]) || from != r.Addr() {
			t.Errorf("from %s\n got %x\nwant %x", from, got, c[1])
		}
		requests, answers := r.entries(journal.Request), r.entries(journal.Answer)
		if e := requests[len(requests)-1]; !bytes.Equal(e.Data, c[0]) || e.Device != "" || e.Face != "netident" || e.Client != 1 {
			t.Errorf("the request's entry is %+v", e)
		}
		if e := answers[len(answers)-1]; !bytes.Equal(e.Data, c[1]) || e.Device != "gw1" || e.Face != "netident" || e.Client != 1 {
			t.Errorf("the answer's entry is %+v", e)
		}
	}
	const want = `name "gw1", type 1701430, serial 20001, MAC 00:02:A2:20:00:01, IP 192.168.1.222`
	if e := r.entries(journal.Answer)[1]; e.Command != "set IP reply" || e.Result != "OK" || e.Text != want {
		t.Errorf("got %+v", e)
	}
}

func TestRepliesIgnoreTheAddressInsideTheRequest(t *testing.T) {
	r, client, named := respond(t, "127.0.0.1:0", threeDevices()[0]), socketOn(t, "127.0.0.1:0"), socketOn(t, "127.0.0.1:0")
	request := decoded(realScan)
	request.MasterIP, request.MasterPort = ip("127.0.0.1"), uint32(named.LocalAddr().(*net.UDPAddr).Port)
	must(client.WriteToUDPAddrPort(must(request.MarshalBinary()), r.Addr()))
	receive(t, client)

	must(named.WriteToUDPAddrPort(realSetIP, r.Addr()))
	if first, _ := receive(t, named); decoded(first).Opcode != SetIPReply {
		t.Errorf("the named socket got another's reply: %x", first)
	}
	if answers := r.entries(journal.Answer); len(answers) != 2 || answers[0].Client != 1 || answers[1].Client != 2 {
		t.Errorf("got %+v", answers)
	}
}

func TestFilters(t *testing.T) {
	gw2, fresh := threeDevices()[1].id, ip("10.9.9.9")
	for _, c := range []struct {
		opcode Opcode
		flags  Flags
		filter Identity
		want   string
	}{
		{Identify, 0, gw2, "gw1 gw2 card"},
		{Identify, HasType, gw2, "gw1 gw2"},
		{Identify, HasSerial, Identity{Serial: 20001}, "gw1 card"},
		{Identify, HasMAC, gw2, "gw2"},
		{Identify, HasName, gw2, "gw2"},
		{Identify, HasIP, gw2, "gw2"},
		{Identify, HasIP, Identity{}, "gw1 card"},
		{Identify, HasSwitch, Identity{Switch: 7}, "card"},
		{Identify, HasSerial | HasMAC, Identity{Serial: 20002, MAC: firstMAC}, ""},
		{SetIP, HasIP | HasType, Identity{Type: 1701430, IP: fresh}, "gw1 gw2"},
		{SetIP, HasIP | HasType | HasSerial, Identity{Type: 1250410, Serial: 20001, IP: fresh}, "card"},
		{SetIP, HasIP | HasType | HasMAC, Identity{Type: 1701430, MAC: firstMAC, IP: fresh}, "gw1"},
		{SetIP, HasIP | HasType | HasMAC, Identity{Type: 1250410, MAC: firstMAC, IP: fresh}, ""},
		{SetIP, HasIP | HasMAC, Identity{Type: 1701430, MAC: firstMAC, IP: fresh}, ""},
	} {
		devices := threeDevices()
		var answered []string
		for _, m := range respond(t, "127.0.0.1:0", devices...).offer(Message{Opcode: c.opcode, Flags: c.flags, Device: c.filter}, "127.0.0.1:9") {
			answered = append(answered, m.Device.Name)
		}
		if got := strings.Join(answered, " "); got != c.want {
			t.Errorf("%s with %s: %q answered, want %q", c.opcode, c.filter.text(c.flags), got, c.want)
		}
		for _, d := range devices {
			if (d.id.IP == fresh) != (c.opcode == SetIP && strings.Contains(c.want, d.id.Name)) {
				t.Errorf("%s with %s: %s has %s", c.opcode, c.filter.text(c.flags), d.id.Name, d.id.IP)
			}
		}
	}
}

func TestRefusedAddresses(t *testing.T) {
	device := threeDevices()[1]
	r := respond(t, "127.0.0.1:0", device)
	refused := func(flags Flags, address string, want Result, note string) {
		t.Helper()
		got := r.offer(Message{Opcode: SetIP, Flags: flags, Device: Identity{Type: 1701430, IP: ip(address)}}, "127.0.0.1:9")
		if len(got) != 1 || got[0].Result != want || got[0].Device.IP != ip("10.0.0.2") {
			t.Errorf("%s: got %+v", address, got)
		}
		r.wantLastNote(t, note)
	}
	for _, address := range []string{"0.0.0.0", "0.1.2.3", "224.0.0.1", "240.0.0.1", "255.255.255.255", "127.255.255.255"} {
		refused(HasType|HasIP, address, BadAddress, "no device can have the address "+address)
	}
	refused(HasType, "10.0.0.3", BadAddress, "gives no address")
	device.refusal = errors.New("not today")
	refused(HasType|HasIP, "10.0.0.3", AddressUnavailable, "not today")
}

func TestASourceThatIsNoOneMachineIsIgnored(t *testing.T) {
	device := threeDevices()[0]
	r := respond(t, "127.0.0.1:0", device)
	for _, source := range []string{"255.255.255.255:9", "127.255.255.255:9", "224.0.0.1:9", "[ff02::1]:9", "0.0.0.0:9", "127.0.0.1:0"} {
		if got := r.offer(*decoded(realSetIP), source); got != nil || device.id.IP.IsValid() {
			t.Errorf("%s: got %+v, and the device has %s", source, got, device.id.IP)
		}
		r.wantLastNote(t, "no reply can go to its source, "+source)
	}
}

func TestAMalformedDatagramGetsANoteAndNoReply(t *testing.T) {
	r, client := respond(t, "127.0.0.1:0", threeDevices()[0]), socketOn(t, "127.0.0.1:0")
	for note, data := range map[string][]byte{
		"has 118 bytes, not 0":             {},
		"has 118 bytes, not 117":           realScan[:117],
		`starts with "HINI", not "\n\n\n`:  bytes.Repeat([]byte{'\n'}, 8000),
		"set IP reply is no request":       realReply,
		"opcode 9 is no request":           wire("48494e49 000003e8 00000009 .."),
		"set IP must give the device type": wire("48494e49 000003e8 00000003 .."),
	} {
		must(client.WriteToUDPAddrPort(data, r.Addr()))
		must(client.WriteToUDPAddrPort(realScan, r.Addr()))
		if got, _ := receive(t, client); decoded(got).Transaction != 0xa796e27b {
			t.Errorf("%s: it was answered with %x", note, got)
		}
		r.wantLastNote(t, note)
		if requests := r.entries(journal.Request); !bytes.Equal(requests[len(requests)-2].Data, data) {
			t.Errorf("%s: the journal has %x", note, requests[len(requests)-2].Data)
		}
	}
}

func TestOneNoteSaysWhyAllAreSilent(t *testing.T) {
	devices := threeDevices()
	devices[0].silent = errors.New("it sleeps")
	r := respond(t, "127.0.0.1:0", devices...)
	if got := r.offer(*decoded(realSetIP), "127.0.0.1:9"); got != nil || devices[0].id.IP.IsValid() {
		t.Errorf("got %+v, and the device has %s", got, devices[0].id.IP)
	}
	r.wantLastNote(t, "no device answers; for 1, it sleeps; for 2, the request's filter does not match")
}

func TestSendersKeepTheirNumbersUpToTheLimit(t *testing.T) {
	var s senders
	number := func(port int) int { return s.number(netip.AddrPortFrom(ip("127.0.0.1"), uint16(port))) }
	for port := 1; port <= maxSenders; port++ {
		number(port)
	}
	got := []int{number(1), number(maxSenders + 1), number(2), number(1), len(s.numbers)}
	if want := []int{1, maxSenders + 1, 2, maxSenders + 2, maxSenders}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestALongScanHoldsUpNeitherAnotherClientNorClose(t *testing.T) {
	devices := append(slices.Repeat(threeDevices()[1:2], 10_000), threeDevices()[0])
	r, scanner, other := respond(t, "127.0.0.1:0", devices...), socketOn(t, "127.0.0.1:0"), socketOn(t, "127.0.0.1:0")
	must(scanner.WriteToUDPAddrPort(realScan, r.Addr()))
	receive(t, scanner)
	must(other.WriteToUDPAddrPort(realSetIP, r.Addr()))
	receive(t, other)
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	if sent := len(r.entries(journal.Answer)); sent >= len(devices) {
		t.Errorf("all %d replies went out first", sent)
	}
}
