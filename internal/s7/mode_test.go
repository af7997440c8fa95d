package s7_test

import (
	"testing"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

var (
	stop      = job("29 00 00 00 00 00 09"+ascii("P_PROGRAM"), "")
	warmStart = job("28 00 00 00 00 00 00 fd 00 00 09"+ascii("P_PROGRAM"), "")
	coldStart = job("28 00 00 00 00 00 00 fd 00 02 43 20 09"+ascii("P_PROGRAM"), "")
)

func TestStopAndStart(t *testing.T) {
	p := newPLC(t)
	for i, step := range []struct {
		request, want string
		mode          plcmodel.Mode
	}{
		{warmStart, pdu("03", "8402", "28 03", ""), plcmodel.Run},
		{stop, answer("29", ""), plcmodel.Stop},
		{stop, pdu("03", "8402", "29 07", ""), plcmodel.Stop},
		{read("02 0001 0001 84 000008"), answer("04 01", "ff 04 0008 01"), plcmodel.Stop},
		{warmStart, answer("28", ""), plcmodel.Run},
		{stop, answer("29", ""), plcmodel.Stop},
		{coldStart, answer("28", ""), plcmodel.Run},
	} {
		if p.expect(step.request, step.want); p.cpu.Mode() != step.mode {
			t.Errorf("after step %d the mode is %v, want %v", i, p.cpu.Mode(), step.mode)
		}
	}
}

func TestTheStatusListShowsEachMode(t *testing.T) {
	p := newPLC(t)
	p.expect(setClock.ask(sunday), setClock.gives(""))
	for mode, code := range map[plcmodel.Mode]string{plcmodel.Run: "08", plcmodel.Stop: "04", plcmodel.Start: "05", plcmodel.Unknown: "00"} {
		p.cpu.SetMode(mode)
		p.expect(
			"32 07 00 00 06 00 00 08 00 08  00 01 12 04 11 44 01 00  ff 09 00 04 04 24 00 00",
			"32 07 00 00 06 00 00 0c 00 20  00 01 12 08 12 84 01 00 00 00 00 00  ff 09 00 1c 04 24 00 00 00 14 00 01"+
				"51 44 ff"+code+"00 00 00 00 00 00 00 00  26 12 20 06 15 30 00 01")
	}
}
