package s7_test

import (
	"fmt"
	"testing"

	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

func withDBs(sizes map[int]int) option {
	return func(_ *s7.Config, model *plcmodel.Config) { model.DBs = sizes }
}

func TestOnlyDataBlocksAreCountedAndListed(t *testing.T) {
	p := newPLC(t, withDBs(map[int]int{300: 2, 7: 2}))
	p.expect(countBlocks.ask(""), countBlocks.gives("3038 0000 3045 0000 3043 0000 3041 0002 3042 0000 3044 0000 3046 0000"))
	p.expect(listBlocks.ask(ascii("0A")), listBlocks.gives("0007 22 05  012c 22 05"))
	p.expect(listBlocks.ask(ascii("08")), listBlocks.fails("d20e"))
	p.expect(listBlocks.ask(ascii("0Z")), listBlocks.fails("d203"))
	newPLC(t, withDBs(nil)).expect(listBlocks.ask(ascii("0A")), listBlocks.fails("d20e"))
}

func TestABlockListIsCutBetweenEntries(t *testing.T) {
	sizes, entries := map[int]int{}, ""
	for number := 1; number <= 60; number++ {
		sizes[number] = 2
		entries += fmt.Sprintf("%04x2205", number)
	}
	const fit = 53 * len("00012205")
	p := newPLC(t, withDBs(sizes))
	p.expect(listBlocks.ask(ascii("0A")), listBlocks.part("01 01 01", entries[:fit]))
	p.expect(listBlocks.askNext(), listBlocks.part("01 01 00", entries[fit:]))
}

func TestBlockInformation(t *testing.T) {
	p := newPLC(t)
	p.expect(blockInfo.ask(ascii("0A00001A")), blockInfo.gives(
		"01 00 00 4a 22 00 70 70 01  01 05 0a  0001  00000448 00000000  00000000 16d4  00000000 16d4  0000 0000 0000 0400"+
			ascii("netx-sim")+zeros(16)+"01 00 0000"+zeros(8)))
	for name, code := range map[string]string{
		"0A00002A": "d209", "0800001A": "d209", "0A00001P": "d209",
		"0Z00001A": "d203", "0A0000xA": "d201", "0A65537A": "d201", "0A00001X": "d201", "0A1A": "d201",
	} {
		p.expect(blockInfo.ask(ascii(name)), blockInfo.fails(code))
	}
}
