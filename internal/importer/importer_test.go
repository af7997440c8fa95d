package importer_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/internal/importer"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// Netlink messages as in chapter 2 of the manual; S7 as snap7 and libnodave send it.
const (
	readDB   = "> 03 ff 08 01 00 00 31 00  02 00 01 00 00 02 05 01\n"
	gotDB    = "< ff 03 0a 01 31 00 00 00  02 00 01 00 00 02 05 01  04 d2\n"
	timedOut = "< ff 03 08 01 31 30 00 00  02 00 01 00 00 02 05 01\n"
	call     = `> 03 00 00 16 11 e0 00 00 00 01 00 c0 01 0a c1 02 01 00 c2 02 01 %02x
		< 03 00 00 16 11 d0 00 01 00 01 00 c0 01 0a c1 02 01 00 c2 02 01 %02[1]x
		> 03 00 00 19 02 f0 80  32 01 0000 0000 0008 0000  f0 00 0001 0001 01e0
		< 03 00 00 1b 02 f0 80  32 03 0000 0000 0008 0000 0000  f0 00 0001 0001 01e0
		`
	readS7     = "> 03 00 00 1f 02 f0 80  32 01 0000 0001 000e 0000  04 01 120a10 02 0002 0001 84 000000\n"
	gotS7      = "< 03 00 00 1b 02 f0 80  32 03 0000 0001 0002 0006 0000  04 01 ff 04 0010 04 d2\n"
	readTunnel = "> 07 ff 1f 06 00 00 82 00  14 12 03 00 1a  f1 01  32 01 0000 0001 000e 0000  04 01 120a10 02 0002 0001 84 000000\n"

	device  = `[[device]]; name = "at-10-0-0-5"; `
	withDB1 = device + `[[plc]]; station = 2; db = { 1 = 2 }; values = { "DB1.DBW0" = 1234 }`
	onMPI   = `on = "mpi"; match = { op = "read", station = 2, address = "DB1.DBB0" }; `
	onS7    = `on = "s7"; match = { op = "read", station = 2, address = "DB1.DBB0" }; `
)

func faultAt(packet int) string { return fmt.Sprintf(`; [[fault]]; name = "packet-%d"; `, packet) }

var conversations = []struct{ name, script, want string }{
	{"errors in a row are one fault", readDB + gotDB + readDB + timedOut + readDB + timedOut + readDB + gotDB + readDB + timedOut,
		withDB1 + faultAt(3) + onMPI + `after = 1; count = 2; error = "CON_TO"` + faultAt(9) + onMPI + `after = 4; count = 1; error = "CON_TO"`},
	{"a request that is repeated has lost its answer", readDB + "3s\n" + readDB + gotDB,
		withDB1 + faultAt(1) + onMPI + "count = 1; drop = true"},
	{"the client gives up", readDB + gotDB + readDB + "close", withDB1 + faultAt(3) + onMPI + "after = 1; count = 1; drop = true"},
	{"a slow answer", readDB + "1200ms\n" + gotDB, withDB1 + faultAt(1) + onMPI + `count = 1; delay = "1.2s"`},
	{"an answer that only the capture has lost", readDB + "lost " + gotDB + "3s\n" + readDB + gotDB,
		"# Note: left out answers that the capture lacks (1).; " + withDB1},
	{"the capture ends before the answer", readDB + gotDB + readDB, "# Note: left out answers that the capture lacks (1).; " + withDB1},
	{"a doubled and a short answer", readDB + gotDB + gotDB + readDB + "< ff 03 09 01 31 00 00 00  02 00 01 00 00 02 05 01  04",
		withDB1 + faultAt(1) + onMPI + `count = 1; effect = "double"` + faultAt(4) + onMPI + `after = 1; count = 1; effect = "truncate"; bytes = 1`},
	{"the gateway resets, and the port is used again", "open\n" + readDB + gotDB + readDB + "reset\nopen\n" + readDB + gotDB,
		withDB1 + faultAt(5) + `on = "tcp"; match = { op = "send", face = "netlink" }; after = 1; count = 1; effect = "reset"`},
	{"stations, modes and areas", `
		> 03 ff 08 01 00 00 33 00  09 00 00 00 00 01 05 01
		< ff 03 08 01 33 11 00 00  09 00 00 00 00 01 05 01
		> 03 ff 08 02 00 00 32 00  03 00 00 00 00 00 00 00
		> 03 ff 0b 03 00 00 33 00  03 00 2c 01 00 03 05 02  01 02 03
		< ff 03 08 03 33 00 00 00  03 00 2c 01 00 03 05 02
		< ff 03 0a 02 32 00 00 00  03 00 00 00 00 00 00 00  00 00
		> 03 ff 08 04 00 00 35 00  03 00 05 00 00 01 06 01
		< ff 03 0a 04 35 00 00 00  03 00 05 00 00 01 06 01  01 23`,
		device + `[[plc]]; station = 3; status = "STOP"; sizes = { M = 303 }; ` +
			`[plc.values]; C5 = { type = "BYTES", value = "01 23" }; MB300 = { type = "BYTES", value = "01 02 03" }`},
	{"S7 at slot 0, with an empty packet and a PDU in two parts", fmt.Sprintf(call, 0) + readS7 + `< 03 00 00 07 02 f0 00
		< 03 00 00 13 02 f0 00  32 03 0000 0001 0002 0006 0000
		< 03 00 00 0f 02 f0 80  04 01 ff 04 0010 04 d2`,
		device + `mpi = { address = 1 }; [[plc]]; station = 0; db = { 1 = 2 }; values = { "DB1.DBW0" = 1234 }; pdu_size = 480`},
	{"S7 errors", readS7 + gotS7 + readS7 + "< 03 00 00 19 02 f0 80  32 03 0000 0001 0002 0004 0000  04 01 05 00 0004\n" +
		readS7 + "< 03 00 00 13 02 f0 80  32 02 0000 0001 0000 0000 8500\n" + readS7 + "reset",
		withDB1 + faultAt(3) + onS7 + `after = 1; count = 1; error = "OUT_OF_RANGE"; effect = "item_length"; bytes = 4` + faultAt(5) + onS7 + `after = 2; count = 1; error = "OVER_PDU_SIZE"` +
			faultAt(7) + onS7 + `after = 3; count = 1; effect = "leave"; for = "1ms"`},
	{"a bit, a missing block and a refusal in one read", `
		> 03 00 00 43 02 f0 80  32 01 0000 0001 0032 0000  04 04 120a10 01 0001 0000 83 000053  120a10 02 0001 0009 84 000000  120a10 02 0001 0000 81 000000  120a10 02 0001 0000 82 000008
		< 03 00 00 28 02 f0 80  32 03 0000 0001 0002 0013 0000  04 04 ff 03 0001 01 00  0a 00 0004  03 00 0000  ff 04 0008 07`,
		"# Note: left out errors of single items among good ones that the PLC's memory does not explain (1).; " +
			device + `[[plc]]; station = 2; values = { "M10.3" = true, QB1 = 7 }`},
	{"libnodave's tunnel", readTunnel + `< ff 07 05 06 82 00 00 00  14 12 03 00 09
		> ff 07 05 06 82 00 00 00  14 12 03 01 09
		< ff 07 1d 00 00 00 c2 02  14 12 03 00 00 22 16  f1 01  32 03 0000 0001 0002 0006 0000  04 01 ff 04 0010 04 d2
		` + readTunnel + "< ff 07 1b 00 00 00 c2 02  14 12 03 00 00 22 14  f1 02  32 03 0000 0001 0002 0004 0000  04 01 05 00 0000\n" +
		readTunnel + "< ff 07 05 06 82 30 00 00  14 12 03 00 30",
		strings.ReplaceAll(withDB1+faultAt(5)+onMPI+`after = 1; count = 1; error = "REJ_OP"`+faultAt(7)+onMPI+`after = 2; count = 1; error = "CON_TO"`, "station = 2", "station = 3")},
}

var usual = importer.Options{Slow: time.Second}

func expect(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

func TestConversations(t *testing.T) {
	for _, c := range conversations {
		t.Run(c.name, func(t *testing.T) { expect(t, imported(t, newWire().play(c.script).pcap(ethernet), usual), c.want) })
	}
}

func TestEveryFormatAndLinkReadsAlike(t *testing.T) {
	w, want := newWire().play(conversations[0].script), conversations[0].want
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write(w.pcapng())
	_ = packer.Close()
	for name, capture := range map[string][]byte{
		"pcapng": w.pcapng(), "gzip": packed.Bytes(),
		"VLAN":     w.pcap(link{1, "020000000002 020000000001 8100 0064 0800"}),
		"two tags": w.pcap(link{1, "020000000002 020000000001 88a8 0001 8100 0064 0800"}),
		"cooked":   w.pcap(link{113, "0000 0001 0006 020000000001 0000 0800"}),
		"cooked 2": w.pcap(link{276, "0800 0000 00000002 0001 00 06 020000000001 0000"}),
		"loopback": w.pcap(link{0, "02000000"}), "raw": w.pcap(link{101, ""}),
	} {
		t.Run(name, func(t *testing.T) { expect(t, imported(t, capture, usual), want) })
	}
}

func TestSegmentsMayBeCutDoubledAndOutOfOrder(t *testing.T) {
	packetNumber := regexp.MustCompile(`packet-\d+`)
	for _, c := range conversations[:3] {
		w := newWire()
		w.piece = 3
		w.play("open\n" + c.script)
		w.packets[3], w.packets[4] = w.packets[4], w.packets[3]
		w.packets = slices.Insert(w.packets, 9, w.packets[2:9]...)
		expect(t, packetNumber.ReplaceAllString(imported(t, w.pcapng(), usual), ""), packetNumber.ReplaceAllString(c.want, ""))
	}
}

func TestALongFilteredCaptureKeepsItsOrder(t *testing.T) {
	// Display filters drop the empty packets, which leaves a gap before each request.
	w := newWire().play(strings.Repeat("lost > 03 00 00 07 02 f0 00\n"+readS7+gotS7, 6000) + readS7 + "reset")
	expect(t, imported(t, w.pcapng(), usual), withDB1+faultAt(12001)+onS7+`after = 6000; count = 1; effect = "leave"; for = "1ms"`)
}

func TestChangesAndSeveralDevices(t *testing.T) {
	w := newWire().play("> 47 45 54 20 2f 20 48 54 54 50 0a\n" + readDB + gotDB + "2s\n" + readDB + strings.Replace(gotDB, "04 d2", "05 00", 1))
	w.device = net.IP{10, 0, 0, 6}
	capture := w.play(readS7 + gotS7).pcapng()
	expect(t, imported(t, capture, importer.Options{Only: netip.MustParseAddr("10.0.0.5"), Changes: true}),
		"# Note: left out requests to 10.0.0.6, because of --only (1).; "+withDB1+`; [[event]]; at = "2.001s"; do = "plc.set"; station = 2; values = { "DB1.DBW0" = 1280 }`)
	if got := imported(t, capture, usual); !strings.Contains(got, `--changes repeats them (1)`) || !strings.Contains(got, `[[plc]]; device = "at-10-0-0-6"`) {
		t.Error(got)
	}
}

func TestBadFilesNameTheCause(t *testing.T) {
	w := newWire().play(readDB + gotDB + readDB + gotDB)
	for want, capture := range map[string][]byte{
		"the file is empty": nil, "neither pcap nor pcapng": []byte("No.,Time,Source,Destination,Protocol\n"),
		"header is damaged": w.pcapng()[:20], "a link type other than": w.pcap(link{105, ""}),
		"S7comm-plus": newWire().play("> 03 00 00 0b 02 f0 80 72 01 00 00").pcapng(),
	} {
		if _, err := importer.Import(context.Background(), bytes.NewReader(capture), usual); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	for _, whole := range [][]byte{w.pcapng(), w.pcap(ethernet)} {
		if got := imported(t, whole[:len(whole)-30], usual); !strings.Contains(got, "damaged after packet 3") || !strings.HasSuffix(got, withDB1) {
			t.Error(got)
		}
	}
}

func FuzzImport(f *testing.F) {
	for _, c := range conversations {
		f.Add(newWire().play(c.script).pcap(link{101, ""}))
	}
	f.Add(newWire().play(readDB + gotDB).pcapng())
	f.Fuzz(func(t *testing.T, capture []byte) {
		result, err := importer.Import(context.Background(), bytes.NewReader(capture), importer.Options{Changes: true, Slow: time.Second})
		if err != nil {
			if strings.Contains(err.Error(), "more than a scenario can") {
				t.Fatal(err)
			}
			return
		}
		text, err := result.TOML("fuzz")
		if err == nil {
			_, err = scenario.Parse("fuzz", []byte(text))
		}
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
	})
}
