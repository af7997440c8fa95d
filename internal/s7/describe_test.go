package s7_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/journal"
)

func TestDescribe(t *testing.T) {
	const asked, answered = journal.Request, journal.Answer
	several := read("01 0001 0000 83 000053", "1c 0002 0000 1c 000005", "02 0001 0000 06 000000")
	for text, want := range map[string]journal.Entry{
		setup(240):                     {Kind: asked, Op: "setup"},
		read("02 0003 0001 84 000010"): {Kind: asked, Op: "read", Address: "DB1.DBB2", Size: 3},
		several:                        {Kind: asked, Op: "read", Address: "M10.3, C5, ?", Size: 6},
		statusList.ask("0232 0004"):    {Kind: asked, Op: "status", Text: "list 0x0232, index 4"},
		coldStart:                      {Kind: asked, Op: "start"},
		"ff":                           {Kind: asked},

		answer("04 02", "ff 04 0008 01 00 ff 07 0004 41ac0000"): {Kind: answered, Op: "read", Size: 5, Result: "OK"},
		answer("04 02", "0a 00 0000 ff 03 0001 01"):             {Kind: answered, Op: "read", Size: 1, Result: "NO_SUCH_OBJECT, OK"},
		answer("05 02", "ff 03"):                                {Kind: answered, Op: "write", Result: "OK, ACCESS_DENIED"},
		refusal("8500"):                                         {Kind: answered, Result: "OVER_PDU_SIZE"},
		refusal("1234"):                                         {Kind: answered, Result: "0x1234"},
		setClock.fails("dc01"):                                  {Kind: answered, Op: "clock", Result: "BAD_DATE"},
	} {
		got := journal.Entry{Kind: want.Kind}
		if s7.Describe(testkit.Hex(text), &got); !cmp.Equal(want, got) {
			t.Errorf("%s (-want +got):\n%s", text, cmp.Diff(want, got))
		}
	}
}
