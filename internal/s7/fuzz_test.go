package s7_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"testing"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// FuzzHandle sends a request twice, since the first can change the size or leave parts.
func FuzzHandle(f *testing.F) {
	for _, c := range malformed {
		f.Add(testkit.Hex(c.request), uint8(200))
	}
	for _, request := range []string{
		setup(480), stop, coldStart, statusList.ask("001c 0000"), statusList.askNext(), setClock.ask(sunday),
		listBlocks.ask(ascii("0A")), blockInfo.ask(ascii("0A00001A")), countBlocks.ask(""),
		read("02 00de 0001 84 000000"), read(firstFlag, "1d 0002 0000 1d 000005", "08 0001 0002 84 000000"),
		write("00 04 0008 aa 00  00 03 0001 01 00  00 09 0010 0123", firstFlag, "01 0001 0001 84 000003", "1c 0001 0000 1c 000000"),
	} {
		f.Add(testkit.Hex(request), uint8(0))
		f.Add(testkit.Hex(request), uint8(200))
	}
	f.Fuzz(func(t *testing.T, request []byte, extra uint8) {
		size := 40 + int(extra)
		p, parsed := newPLC(t, offering(size)), s7.Parse(request)
		for range 2 {
			before := p.memory()
			got := p.Handle(request, nil)
			if (parsed.Op != s7.Write || p.Refusal() != "") && !bytes.Equal(before, p.memory()) {
				t.Fatalf("memory changed, and the answer is % x", got)
			}
			if s7.IsPDU(request) {
				checkAnswer(t, request, got, size)
			} else if len(got) > 0 || p.Refusal() == "" {
				t.Fatalf("bytes that are no PDU got % x and the reason %q", got, p.Refusal())
			}
		}
		for _, kind := range []journal.Kind{journal.Request, journal.Answer} {
			s7.Describe(request, &journal.Entry{Kind: kind})
		}
	})
}

func checkAnswer(t *testing.T, request, got []byte, size int) {
	t.Helper()
	header := map[byte]int{2: 12, 3: 12, 7: 10}[got[1]]
	stated := header + int(binary.BigEndian.Uint16(got[6:])) + int(binary.BigEndian.Uint16(got[8:]))
	entry := journal.Entry{Kind: journal.Answer}
	s7.Describe(got, &entry)
	if got[0] != 0x32 || !bytes.Equal(got[4:6], request[4:6]) || stated != len(got) || len(got) > size || entry.Result == "" {
		t.Fatalf("with a PDU size of %d, the answer is % x", size, got)
	}
}

func (p *plc) memory() (all []byte) {
	for area := plcmodel.DB; area <= plcmodel.T; area++ {
		elements, _ := p.cpu.Size(area, 1)
		data := make([]byte, elements*area.ElementSize())
		if err := p.cpu.Read(plcmodel.Location{Area: area, DB: 1}, data); err != nil {
			p.tb.Fatal(err)
		}
		all = slices.Concat(all, data)
	}
	return all
}

func FuzzParseFirmware(f *testing.F) {
	f.Add("V3.2.6")
	f.Add("3.2.256")
	f.Fuzz(func(t *testing.T, text string) {
		v, err := s7.ParseFirmware(text)
		if err != nil {
			return
		}
		if again, err := s7.ParseFirmware(fmt.Sprintf("%d.%d.%d", v[0], v[1], v[2])); again != v || err != nil {
			t.Fatalf("%q is %v, which reads back as %v, %v", text, v, again, err)
		}
	})
}
