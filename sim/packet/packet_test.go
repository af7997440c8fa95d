package packet_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/netx-sim/netx-sim/sim/packet"
)

func TestHeaderIsTable65(t *testing.T) {
	wire := []byte{
		0x20, 0, 0, 0, 0xBC, 0x01, 0, 0, 3, 0, 0, 0, 22, 0, 0, 0, 2, 0, 0, 0,
		6, 0, 0, 0, 0x04, 0, 0, 0xC0, 0xB7, 0x1E, 0, 0, 0xC5, 0, 0, 0, 10, 0, 0, 0, 0xAA, 0xBB,
	}
	want := packet.Header{
		Dest: packet.Local, Src: 444, DestID: 3, SrcID: 22, Len: 2, ID: 6,
		Status: packet.UnknownCommand, Cmd: packet.IdentifyFirmware.Answer(), Ext: 0xC5, Route: 10,
	}
	if got := packet.ParseHeader(wire); got != want || got.Sequence() != packet.Middle {
		t.Errorf("decoded %+v", got)
	}
	want.Len = 99
	if got := (packet.Packet{Header: want, Data: []byte{0xAA, 0xBB}}).Append(nil); !bytes.Equal(got, wire) {
		t.Errorf("encoded % x", got)
	}
}

func Example() {
	request := packet.Header{Dest: packet.System, Cmd: packet.IdentifyHardware, ID: 1}
	answer := packet.Header{Cmd: 0x1EB9, ID: 1, Status: 0xC0000007}
	fmt.Println(answer.Answers(request), answer.Cmd, answer.Status)
	// Output: true HW_IDENTIFY INVALID_PACKET_LEN (0xC0000007)
}
