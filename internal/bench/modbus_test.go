//go:build unix

package bench

import (
	"fmt"
	"net"
	"testing"
)

// A read of 125 registers, the most that one request can have.
var modbusRead = []byte{0, 1, 0, 0, 0, 6, 1, 3, 0, 0, 0, 125}

const modbusAnswerSize = 9 + 250

func modbusSucceeded(answer []byte) {
	if answer[7] != 3 || answer[8] != 250 {
		panic("the read failed")
	}
}

// compareModbus gives the scenario a port that was free a moment ago.
func compareModbus(b *testing.B, scenario string) {
	b.Helper()
	probe := must(net.Listen("tcp", "127.0.0.1:0"))
	_ = probe.Close()
	startDaemon(b, fmt.Sprintf("%s\nport = %d", scenario, probe.Addr().(*net.TCPAddr).Port))
	ours := overTCP(dial(b, probe.Addr().String()), modbusRead, modbusAnswerSize, modbusSucceeded)
	compare(b, ours, map[string]*contender{"bare": bareTCP(b, modbusRead, modbusAnswerSize)})
}

func BenchmarkModbusNodeRead(b *testing.B) { compareModbus(b, "[[modbus_node]]") }

func BenchmarkModbusCardRead(b *testing.B) {
	compareModbus(b, "[[device]]\n[[device.channel]]\nstack = \"modbus\"\n[device.channel.modbus]\nmode = \"io\"")
}
