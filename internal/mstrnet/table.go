package mstrnet

import (
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

const tableWords = len(modbusmodel.Table{})

// accessTable is operations 11 and 12, on so many words from first on.
func (a *adapter) accessTable(job *mstr.Job, module *modbusmodel.Ethernet, first, count int) (mstr.Operation, mstr.Code) {
	table, _ := module.Table()
	if job.Control[mstr.WordOperation] == mstr.ReadTable {
		if table == (modbusmodel.Table{}) {
			return mstr.Operation{}, mstr.TableMissing
		}
		return a.local(job, "read", func() []uint16 { return table[first:][:count] })
	}
	switch copy(table[first:], job.Data[:count]); {
	case a.Locked():
		return mstr.Operation{}, mstr.TableLocked
	case !table.IsValid():
		return mstr.Operation{}, mstr.TableField
	}
	return a.command(job, "write", func() { module.SetTable(table) })
}
