package modbus

import (
	"bytes"
	"errors"
	"io"
	"testing"
	"testing/iotest"

	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// FuzzFrames feeds a stream to the parser, and each of its frames to a server and a client.
func FuzzFrames(f *testing.F) {
	for _, pdu := range []string{
		"03 0030 0002", "10 0030 0002 04 0001 0002", "17 0000 0001 0030 0002 04 0001 0002", "08 0015 0003", "08 0015 0004",
		"01 0013 0013", "05 00ac ff00", "06 0001 0003", "0f 0013 000a 02 cd01", "03 04 0001 0002", "83 02", "07",
	} {
		frame := AppendFrame(nil, 1, 1, testkit.Hex(pdu))
		f.Add(append(frame, frame[:7]...))
	}
	f.Add(testkit.Hex("0001 0000 0001 01"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		var memory Memory
		for area := range areaCount {
			memory.Read[area] = NewTable(area, 203)
		}
		memory.Write = memory.Read
		for reader := NewReader(iotest.OneByteReader(bytes.NewReader(stream))); ; {
			want, wantErr := Next(stream)
			frame, err := reader.Read()
			if !bytes.Equal(frame, want) || errors.Is(err, ErrLength) != (wantErr != nil) || errors.Is(err, io.EOF) != (len(stream) == 0) {
				t.Fatalf("in pieces: % x, %v; at once: % x, %v", frame, err, want, wantErr)
			}
			if frame == nil {
				return
			}
			stream = stream[len(frame):]
			Describe(&journal.Entry{Kind: journal.Request, Data: journal.Bytes(frame)})
			Describe(&journal.Entry{Kind: journal.Answer, Data: journal.Bytes(frame)})
			checkPDU(t, &memory, frame.PDU())
		}
	})
}

func checkPDU(t *testing.T, memory *Memory, pdu []byte) {
	t.Helper()
	if data, err := (Request{Function: ReadRegisters, Read: Span{Count: 2}}).ParseAnswer(pdu); err == nil && len(data) != 4 {
		t.Fatalf("% x passes for two registers", pdu)
	}
	if table, err := ParseStatistics(pdu); err == nil && 2*len(table) > len(pdu) {
		t.Fatalf("% x passes for %d words", pdu, len(table))
	}
	request, refusal := ParseRequest(pdu)
	if refusal != 0 {
		return
	}
	if again := request.Append(nil); !bytes.Equal(again, pdu) {
		t.Fatalf("% x comes back as % x", pdu, again)
	}
	answer, refusal := memory.Serve(nil, request)
	if fits := max(request.Read.End(), request.Write.End()) <= 203; fits != (refusal == 0) {
		t.Fatalf("% x gets exception %d", pdu, refusal)
	}
	if _, err := request.ParseAnswer(answer); refusal == 0 && (err != nil || len(answer) > MaxPDU) {
		t.Fatalf("% x gets % x: %v", pdu, answer, err)
	}
}
