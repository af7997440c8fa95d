package modbusstack_test

import (
	"testing"

	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
)

const symaxPlant = card + "symax_slot = 4" + q1 + `symax_drop = 12
[[modbus_node]]
symax_drop = 5
write_protected = true
`

func TestSymax(t *testing.T) {
	p := start(t, symaxPlant)
	wantWords(t, p.get(2, 2, 0, 2, 49, 0x040C, 0xFF, 0xFF, 0xFF, 0xFF), 1, 2)
	p.do([]uint16{9}, 1, 0, 1, 2, 0x0400+105, 12, 0xFF, 0xFF, 0xFF)
	p.wantNode(modbusmodel.Registers, 1, 7, 9)
	p.await(2, journal.Filter{Face: "symax", Op: "write", Station: new(12)})
	wantWords(t, p.get(2, 2, 0, 2, 37, 0x0400+200, 12, 0xFF, 0xFF, 0xFF), 0x0A01, 0xC0A8)

	p.wantCode(0x2001, 1, 3, 0, 1, 0, 0x0400)
	p.wantCode(0x7103, 1, 2, 0, 1, 10001, 0x040C, 0xFF, 0, 0, 0)
	p.wantCode(0x7109, 1, 1, 0, 1, 1, 0x0405, 0xFF, 0, 0, 0)
	p.wantCode(0x7111, 1, 2, 0, 1, 1, 0x0406, 0xFF, 0, 0, 0)
	p.wantCode(0x711D, 1, 2, 0, 1, 1, 0x0400+106, 12, 0xFF, 0, 0)
	p.wantCode(0x7303, 1, 2, 0, 1, 39, 0x0400+200, 12, 0xFF, 0, 0)
	p.wantCode(0x7309, 1, 1, 0, 1, 1, 0x0400+200, 12, 0xFF, 0, 0)
	p.wantCode(0x731D, 1, 2, 0, 1, 1, 0x040C, 0, 0, 0, 0)
	p.wantCode(0x734B, 1, 2, 0, 1, 1, 0x0400, 0xFF, 0, 0, 0)
	check(t, p.channel.SetBus(p.ctx, false))
	p.wantCode(0x7211, 1, 2, 0, 1, 1, 0x040C, 0xFF, 0, 0, 0)
}

func TestSymaxTables(t *testing.T) {
	p := start(t, symaxPlant)
	wantWords(t, p.get(4, 11, 0, 4, 2, 0x040C), 192, 168, 10, 1)
	p.do([]uint16{192, 168, 10, 254}, 12, 0, 4, 14, 0x040C)
	table, _ := p.ModbusNodes()[0].Model.Ethernet().Table()
	wantWords(t, table[7:], 192, 168, 10, 254)
	p.wantCode(0x7003, 1, 11, 0, 1, 22, 0x0400)
	p.wantCode(0x7003, 1, 11, 0, 1, 1, 0x0400)
	p.wantCode(0x7004, 2, 11, 0, 2, 20, 0x0400)
	p.wantCode(0x734B, 1, 11, 0, 1, 0, 0x0406)

	// The module needs a reset after its own table has changed.
	p.do([]uint16{1}, 12, 0, 1, 0, 0x0400)
	p.wantCode(0x734B, 1, 2, 0, 1, 1, 0x040C, 0xFF, 0, 0, 0)
	p.get(0, 10, 0, 0, 0, 0x0400)
	wantWords(t, p.get(1, 2, 0, 1, 1, 0x040C, 0xFF, 0, 0, 0), 7)
}
