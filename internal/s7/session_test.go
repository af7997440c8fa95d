package s7_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/testkit"
)

func TestSetupGrantsOneJobAndTheLowerSize(t *testing.T) {
	connect(t).expect(
		"32 01 00 00 00 00 00 08 00 00        f0 00 00 01 00 01 01 e0",
		"32 03 00 00 00 00 00 08 00 00 00 00  f0 00 00 01 00 01 00 f0")
	connect(t, offering(960)).expect(job("f0 00 0008 0008 03c0", ""), answer("f0 00 0001 0001 03c0", ""))
	connect(t, offering(960)).expect(setup(480), answer("f0 00 0001 0001 01e0", ""))
	connect(t).expect(setup(39), refusal("8500"))
}

func TestTheTransportCanLowerTheSize(t *testing.T) {
	p := connect(t, offering(960))
	p.Session, _ = p.server.Open(240)
	p.expect(setup(960), answer("f0 00 0001 0001 00f0", ""))
}

func TestNothingComesBeforeTheSetup(t *testing.T) {
	p := connect(t)
	p.expect(write("00 04 0008 ff", "02 0001 0001 84 000000"), refusal("8104"))
	p.holds("DB1.DBB0", "00")
	if !strings.Contains(p.Refusal(), "setup") {
		t.Errorf("the reason is %q", p.Refusal())
	}
}

func TestTheNegotiatedSizeHolds(t *testing.T) {
	p := connect(t, offering(960))
	p.expect(setup(240), answer("f0 00 0001 0001 00f0", ""))

	p.expect(read("02 00de 0001 84 000000"), answer("04 01", "ff 04 06f0"+counting(0, 222)))
	p.expect(read("02 00df 0001 84 000000"), refusal("8500"))
	p.expect(read("08 ffff 0001 84 000000"), refusal("8500"))

	// The first would fit but for its fill byte.
	odd := "02 0001 0001 84 000000"
	p.expect(read(odd, "02 00d9 0001 84 000000"), refusal("8500"))
	p.expect(read("02 00d8 0001 84 000000", odd), answer("04 02", "ff 04 06c0"+counting(0, 216)+"ff 04 0008 00"))

	p.expect(write("00 04 06a8"+counting(7, 213), "02 00d5 0000 83 000000"), refusal("8500"))
	p.holds("MB0", zeros(213))
	p.expect(write("00 04 06a0"+counting(7, 212), "02 00d4 0000 83 000000"), answer("05 01", "ff"))
	p.holds("MB0", counting(7, 212)+"00")
}

func TestAClosedSessionFreesItsConnectionOnce(t *testing.T) {
	p := connect(t)
	free := func() (count int) {
		for {
			if _, err := p.server.Open(240); errors.Is(err, s7.ErrFull) {
				return count
			}
			count++
		}
	}
	if got := free(); got != 11 {
		t.Errorf("%d of 12 connections were free beside the first", got)
	}
	p.Close()
	p.Close()
	if got := free(); got != 1 {
		t.Errorf("closing freed %d connections", got)
	}
}

const firstFlag = "02 0001 0000 83 000000"

var malformed = []struct{ request, why string }{
	{answer("04 01", "ff 04 0008 00"), "neither a job"},
	{read(firstFlag) + "00", "do not add up"},
	{"32 01 0000 1234 ffff ffff 04", "do not add up"},
	{job("", ""), "no parameters"},
	{job("1d 00 0000 00000000 09"+ascii("_0A00001A"), ""), "does not provide"},
	{job("f0 00 0001 0001", ""), "8 bytes"},
	{job("04", ""), "no items"},
	{job("04 00", ""), "no items"},
	{job("04 02 120a10"+firstFlag, ""), "12 bytes for each"},
	{job("04 01 120ab0"+firstFlag, ""), "syntax"},
	{job("04"+itemList(firstFlag), "00"), "only a write"},
	{write("", firstFlag), "does not divide"},
	{write("00 04 0010 ff", firstFlag), "does not divide"},
	{write("00 04 0008 ff 00 00", firstFlag), "does not divide"},
	{write("00 77 0008 ff", firstFlag), "does not divide"},
	{job("28 000000000000 fd 000a 0100"+ascii("0A00001B\x05_DELE"), ""), "P_PROGRAM"},
	{job("28 000000000000 fd ffff", ""), "P_PROGRAM"},
	{job("28", ""), "P_PROGRAM"},
	{job("29", ""), "P_PROGRAM"},
	{userData("000112 04 11 44", ""), "parameters"},
	{userData("000112 08 11 44 01 00", ""), "parameters"},
	{statusList.gives("0424 0000"), "parameters"},
	{pdu("07", "", "000112 04 11 44 01 00", "ff 09 0006 0424 0000"), "length"},
	{pdu("07", "", "000112 04 11 44 01 00", ""), "length"},
}

func TestAMalformedRequestIsRefusedWithAReason(t *testing.T) {
	p := newPLC(t)
	for _, c := range malformed {
		p.expect(c.request, refusal("8104"))
		if !strings.Contains(p.Refusal(), c.why) {
			t.Errorf("%s: the reason is %q, want %q in it", c.request, p.Refusal(), c.why)
		}
		p.expect(read(firstFlag), answer("04 01", "ff 04 0008 00"))
		if p.Refusal() != "" {
			t.Errorf("the next request still has the reason %q", p.Refusal())
		}
	}
}

func TestOtherBytesGetNoAnswer(t *testing.T) {
	p := newPLC(t)
	for _, request := range []string{"", "32 01 0000", "72 01 0000 0000 0000 0000"} {
		p.expect(request, "")
		if !strings.Contains(p.Refusal(), "no S7 PDU") {
			t.Errorf("%s: the reason is %q", request, p.Refusal())
		}
	}
}

func TestAFaultStandsInForTheRequest(t *testing.T) {
	p := newPLC(t)
	inject := func(request string, fault s7.Fault, want string) {
		t.Helper()
		r := s7.Parse(testkit.Hex(request))
		p.compare(request, p.Answer(&r, fault, nil), want)
	}
	second, firstFails := "02 0001 0000 83 000008", s7.Fault{Items: []s7.ItemCode{s7.HardwareFault}}
	both := write("00 04 0008 aa 00  00 04 0008 bb", firstFlag, second)

	inject(both, s7.Fault{Error: s7.WrongMode}, refusal("8001"))
	p.holds("MB0", "00 00")
	inject(both, firstFails, answer("05 02", "01 ff"))
	p.holds("MB0", "00 bb")
	inject(read(firstFlag, second), firstFails, answer("04 02", "01 00 0000  ff 04 0008 bb"))
}

func TestReadsAndWritesAllocateNothing(t *testing.T) {
	p, out := newPLC(t), make([]byte, s7.MaxPDUSize)
	bit, missing := "01 0001 0000 83 000003", "01 0001 0009 84 000000"
	for _, text := range []string{
		read("02 00de 0001 84 000000"),
		read(bit, missing, "1c 0002 0000 1c 000005"),
		write("00 04 0008 aa 00  00 03 0001 01 00  00 03 0001 01", firstFlag, bit, missing),
	} {
		request := testkit.Hex(text)
		if n := testing.AllocsPerRun(100, func() { p.Handle(request, out[:0]) }); n != 0 || p.Refusal() != "" {
			t.Errorf("%s: %v allocations, refusal %q", text, n, p.Refusal())
		}
	}
}
