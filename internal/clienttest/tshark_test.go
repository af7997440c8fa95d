package clienttest

import (
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const dissector = "../../contrib/wireshark/netx.lua"

// tshark returns the fields of the packets that pass a filter, one line for each.
func tshark(t *testing.T, capture, filter string, fields ...string) []string {
	t.Helper()
	program := testkit.Program(t, "tshark")
	args := []string{"-n", "-X", "lua_script:" + dissector, "-o", "tcp.check_checksum:TRUE", "-r", capture, "-Y", filter, "-T", "fields", "-E", "separator=/s"}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	var lines []string
	for line := range strings.Lines(testkit.Output(t, program, args...)) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return lines
}

func mustShow(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("tshark shows %q, not %q", got, want)
	}
}

const anythingWrong = "_ws.malformed || _ws.lua.error || _ws.expert.severity >= warning || tcp.analysis.flags"

func TestTsharkDecodesTheS7TrafficOfSnap7(t *testing.T) {
	t.Parallel()
	testkit.Program(t, "tshark")
	capture := filepath.Join(t.TempDir(), "s7.pcapng")
	n, g := connected(t, "node-snap7", "[[plc]]\ndb = { 1 = 300 }\nvalues = { 'DB1.DBW0' = 0x1234 }", "--pcap", capture)
	n.expect("[plc.DBWrite(1, 2, 3, Buffer.from([1, 2, 3])), plc.DBRead(1, 0, 5).length]", "[true, 5]")
	n.expect("[plc.GetCpuInfo(), plc.GetOrderCode(), plc.ListBlocks(), plc.GetPlcDateTime(), plc.PlcStop(), plc.PlcHotStart()].every(Boolean)", "true")
	g.daemon.Stop()
	mustShow(t, tshark(t, capture, anythingWrong, "frame.number", "_ws.expert.message"))
	mustShow(t, tshark(t, capture, "s7comm.param.func == 4 || s7comm.param.func == 5", "frame.interface_name", "s7comm.param.item.db", "s7comm.resp.data"),
		"gw1 1 010203", "gw1", "gw1 1", "gw1 1234010203")
}

func TestTheLuaDissectorDecodesTheOtherFaces(t *testing.T) {
	t.Parallel()
	testkit.Program(t, "tshark")
	capture := filepath.Join(t.TempDir(), "all.pcapng")
	d := testkit.Serve(t, "", "--pcap", capture)
	device := d.Devices[0]
	for _, args := range [][]string{
		{"read", "DB1.DBW0", "--netlink", device.Netlink}, {"read", "status", "--shm", device.Shm},
		{"reset", "--channel", "0", "--netx", device.NetX}, {"files", "ls", "--channel", "0", "--netx", device.NetX}, {"discover", "--netident", d.NetIdent},
	} {
		testkit.Output(t, testkit.Binary(t), args...)
	}
	tunnel, err := net.Dial("tcp", device.Netlink)
	must(t, err)
	_, err = tunnel.Write(testkit.Hex(`07 ff 11 02 00 00 82 00 14 00 02 01 0c e0 04 00 80 00 02 00 02 01 00 01 00
		07 ff 19 04 00 00 82 00 14 12 02 00 14 f1 00 32 01 00 00 ff ff 00 08 00 00 f0 00 00 01 00 01 03 c0`))
	must(t, err)
	must(t, tunnel.(*net.TCPConn).CloseWrite())
	_, err = io.ReadAll(tunnel)
	must(t, err)
	must(t, tunnel.Close())
	d.Stop()

	mustShow(t, tshark(t, capture, anythingWrong, "frame.number", "_ws.expert.message"))
	mustShow(t, tshark(t, capture, "netlink_mpi.data", "rcx.cmd", "netlink_mpi.a", "netlink_mpi.device_adr", "netlink_mpi.data"), "0x31 2 04d2", "0x01000001 0x32 2 0200")
	mustShow(t, tshark(t, capture, "netlink_mpi.station && s7comm", "s7comm.param.pdu_length"), "960", "240")
	mustShow(t, tshark(t, capture, "netident.opcode == 2", "netident.name", "netident.serial", "netident.ip", "netident.mac"), "gw1 20001 127.0.0.1 00:02:a2:20:00:01")
	mustShow(t, tshark(t, capture, `udp && rcx.cmd == "DIR_LIST_CNF"`, "udp.srcport", "rcx.ext"), "50120 0x00000040")
	if calls := tshark(t, capture, "hiltransport.handle == 0x80000003 && hiltransport.method == 8", "hiltransport.error"); len(calls) != 2 {
		t.Errorf("the channel's reset and its reply: %q", calls)
	}
}

func TestTheLuaDissectorKnowsEveryCommand(t *testing.T) {
	script, err := os.ReadFile(dissector)
	must(t, err)
	for _, cmd := range packet.Commands() {
		if !strings.Contains(string(script), fmt.Sprintf("%04X] = %q", uint32(cmd), cmd.String())) {
			t.Errorf("%s lacks %s", dissector, cmd.String())
		}
	}
}
