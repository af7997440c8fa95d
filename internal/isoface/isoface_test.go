package isoface

import (
	"bufio"
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/netx-sim/netx-sim/internal/outbox"
	"github.com/netx-sim/netx-sim/internal/testkit"
)

func TestPacketsMayArriveAByteAtATime(t *testing.T) {
	withDevice(t, 0, []int{2}, func(d *device) {
		p := d.dial()
		for _, b := range testkit.Hex(connectRequest + whole(setupPDU) + whole(readPDU(1))) {
			p.send(fmt.Sprintf("%02x", b))
		}
		p.received(connectConfirm, whole(setupAnswer), whole(readAnswer(2)))
	})
}

func TestPartsAreJoinedAndEmptyOnesSkipped(t *testing.T) {
	withDevice(t, 0, []int{2}, func(d *device) {
		p, pdu := d.open(), testkit.Hex(readPDU(1))
		for cut := range len(pdu) + 1 {
			p.exchange(whole("") + part(fmt.Sprintf("%x", pdu[:cut])) + part(""))
			p.exchange(whole(fmt.Sprintf("%x", pdu[cut:])), whole(readAnswer(2)))
		}
	})
}

func TestAnAnswerIsCutToTheTPDUSize(t *testing.T) {
	withDevice(t, 0, []int{2}, func(d *device) {
		p := d.dial()
		p.exchange(tpkt("09 e0 0000 0001 00 c00107")+whole(setupPDU), tpkt("09 d0 0001 0001 00 c00107"), whole(setupAnswer))
		// 128 bytes hold 125 of a PDU, and so 107 of data.
		data := "02" + strings.Repeat("00", 106)
		p.exchange(whole(readPDU(107)), whole("32 03 0000 0100 0002 006f 0000  04 01 ff 04 0358"+data))
		p.exchange(whole(readPDU(108)), part("32 03 0000 0100 0002 0070 0000  04 01 ff 04 0360"+data)+whole("00"))
	})
}

func TestARefusedPDUKeepsItsConnection(t *testing.T) {
	withDevice(t, 0, []int{2}, func(d *device) {
		p := d.open()
		p.exchange(whole(readPDU(1)+"00"), whole("32 02 0000 0100 0000 0000 8104"))
		d.noted("do not add up")
		p.exchange(part(readPDU(1))+whole(strings.Repeat("00", 8000)), whole("32 02 0000 0100 0000 0000 8500"))
		d.noted("longer than the negotiated PDU size")
		p.exchange(whole(readPDU(1)), whole(readAnswer(2)))
	})
}

// The cause is that of the error TPDU, if one is due.
var broken = []struct {
	open              bool
	bytes, cause, why string
}{
	{false, "47 45 54 20 2f", "", "not ISO-on-TCP"},
	{false, "03 00 0006 01 e0", "", "length of 6"},
	{false, whole(setupPDU), "0000 02", "must be a connect request"},
	{false, tpkt("03 e0 0000"), "0000 03", "too short"},
	{false, tpkt("08 e0 0000 0001 00 c001"), "0001 03", "0xC0 ends outside"},
	{false, tpkt("09 e0 0000 0001 00 c00106"), "0001 03", "TPDU size is [06]"},
	{true, "03 00 ffff", "", "length of 65535"},
	{true, "03 00", "", "2 bytes into a packet"},
	{true, "03 00 0020 02 f0 80", "", "7 bytes into a packet"},
	{true, part("32 01"), "", "last part never came"},
	{true, tpkt("09 f0 80"), "0001 03", "states a header of 10"},
	{true, tpkt("01 f0 80"), "0001 03", "states a header of 2"},
	{true, connectRequest, "0001 02", "no place in an open connection"},
	{true, whole("72 01 00 00 00 00 00 00 00 00"), "0001 00", "no S7 PDU"},
	{true, strings.Repeat(part(strings.Repeat("00", 1000)), 9), "0001 00", "more than 8192"},
}

func TestABrokenFrameLosesOnlyItsOwnConnection(t *testing.T) {
	for _, c := range broken {
		t.Run(c.why, func(t *testing.T) {
			withDevice(t, 0, []int{2}, func(d *device) {
				bystander, p := d.open(), d.dial()
				if c.open {
					p = d.open()
				}
				if c.cause != "" {
					p.exchange(c.bytes, tpkt("04 70"+c.cause))
				} else {
					p.exchange(c.bytes)
					p.leave()
				}
				p.mustHaveEnded()
				d.noted(c.why)
				bystander.exchange(whole(readPDU(1)), whole(readAnswer(2)))
			})
		})
	}
}

func TestTheJournalNamesWhatEachPacketIs(t *testing.T) {
	withDevice(t, 0, []int{2, 3}, func(d *device) {
		d.dial().send(calling("0109"))
		d.dial().send(calling("0103") + whole(setupPDU) + whole(readPDU(1)) + part("") + tpkt("06 80 0001 0001 00"))
		var got []string
		for _, e := range d.journal.Entries(1) {
			station := "-"
			if e.Station != nil {
				station = fmt.Sprint(*e.Station)
			}
			got = append(got, strings.Join(strings.Fields(fmt.Sprintln(e.Client, e.Kind, station, e.Op, e.Address, e.Result)), " "))
		}
		want := []string{
			"1 request 9 connect", "1 answer - connect UNKNOWN_ADDRESS", "1 note -",
			"2 request 3 connect", "2 answer 3 connect OK", "2 request 3 setup", "2 answer 3 setup OK",
			"2 request 3 read MB0", "2 answer 3 read OK", "2 request 3", "2 request 3 disconnect",
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("-want +got:\n%s", diff)
		}
	})
}

// counter is a socket that only counts what is written.
type counter struct {
	wire
	written int
}

func (c *counter) Write(p []byte) (int, error) {
	c.written += len(p)
	return len(p), nil
}

func TestAReadAllocatesNothing(t *testing.T) {
	const runs, answerSize = 200, 247
	d, socket := newDevice(t, 0, 2), &counter{}
	c := &client{Face: &d.Face, socket: socket, out: outbox.New(socket), log: d.Log}
	in := bufio.NewReaderSize(bytes.NewReader(testkit.Hex(connectRequest+whole(setupPDU)+strings.Repeat(whole(readPDU(222)), runs+1))), maxPacket)
	step := func() {
		if err := c.step(in); err != nil {
			t.Fatal(err)
		}
	}
	step()
	step()
	socket.written = 0
	if n := testing.AllocsPerRun(runs, step); n != 0 || socket.written != (runs+1)*answerSize {
		t.Errorf("%v allocations for each read, and %d bytes of answers", n, socket.written)
	}
}
