//go:build unix

package bench

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"testing"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

var (
	s7Connect = testkit.Hex("03 00 00 16 11 e0 00 00 00 01 00 c0 01 0a c1 02 01 00 c2 02 01 02")
	s7Setup   = testkit.Hex("03 00 00 19 02 f0 80  32 01 0000 0000 0008 0000  f0 00 0001 0001 00f0")
	s7Read    = testkit.Hex("03 00 00 1f 02 f0 80  32 01 0000 0001 000e 0000  04 01 120a10 02 00de 0001 84 000000")
)

const s7AnswerSize, s7ResultOffset = 247, 21

const snap7Server = `
const server = new (require('node-snap7').S7Server)();
server.SetParam(server.LocalPort, Number(process.argv[1]));
server.RegisterArea(server.srvAreaDB, 1, Buffer.alloc(256));
server.SetEventsMask?.(0);
console.log(server.StartTo('127.0.0.1'));
setInterval(() => {}, 1e6);`

func startSnap7(b *testing.B) string {
	b.Helper()
	if _, err := os.Stat("../clienttest/node_modules/node-snap7"); err != nil {
		testkit.Missing(b, "this benchmark needs node-snap7; docs/contributing.md says how to install it")
	}
	probe := must(net.Listen("tcp", "127.0.0.1:0"))
	address := probe.Addr().(*net.TCPAddr)
	_ = probe.Close()
	cmd := exec.Command(testkit.Program(b, "node"), "-e", snap7Server, fmt.Sprint(address.Port))
	cmd.Dir, cmd.Stderr = "../clienttest", os.Stderr
	out := must(cmd.StdoutPipe())
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	if line, _ := bufio.NewReader(out).ReadString('\n'); line != "true\n" {
		b.Fatalf("snap7's server did not start: %q", line)
	}
	return address.String()
}

func overISO(b *testing.B, address string) *contender {
	b.Helper()
	conn := dial(b, address)
	for _, request := range [][]byte{s7Connect, s7Setup} {
		must(conn.Write(request))
		header := make([]byte, 4)
		must(io.ReadFull(conn, header))
		must(io.ReadFull(conn, make([]byte, header[3]-4)))
	}
	return overTCP(conn, s7Read, s7AnswerSize, func(answer []byte) {
		if answer[s7ResultOffset] != 0xFF {
			panic("the read failed")
		}
	})
}

func BenchmarkS7Read(b *testing.B) {
	_, devices := startDaemon(b, "")
	compare(b, overISO(b, devices[0].S7), map[string]*contender{"snap7": overISO(b, startSnap7(b)), "bare": bareTCP(b, s7Read, s7AnswerSize)})
}
