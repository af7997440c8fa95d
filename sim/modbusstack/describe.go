package modbusstack

import (
	"fmt"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// Describe implements [rcx.Stack].
func (*Stack) Describe(p packet.Packet, entry *journal.Entry) {
	switch p.Cmd &^ 1 {
	case packet.ModbusSend, packet.ModbusReceive:
		describeRecord(p, entry)
	case packet.MSTRScan:
		describeScan(p, entry)
	}
}

func describeRecord(p packet.Packet, entry *journal.Entry) {
	record, ok := omb.ParseRecord(p.Data)
	if !ok {
		return
	}
	record.Function &^= modbus.ExceptionFlag
	record.Request(false).Describe(entry)
	if entry.Station = new(int(uint8(record.Unit))); p.Cmd.IsAnswer() && record.Exception != 0 {
		entry.Result = modbus.Exception(record.Exception).Error()
	}
}

func describeScan(p packet.Packet, entry *journal.Entry) {
	scan, ok := omb.ParseScan(p.Data)
	if !ok || len(scan.Control) <= mstr.WordRoute {
		return
	}
	c := scan.Control
	entry.Op, entry.Station = "command", new(int(uint8(c[mstr.WordRoute])))
	entry.Text = fmt.Sprintf("block %d, operation %d", scan.Instance, c[mstr.WordOperation])
	span := modbus.Span{Address: int(c[mstr.WordOffset]) - 1, Count: int(c[mstr.WordLength])}
	switch c[mstr.WordOperation] {
	case mstr.Read:
		modbus.Request{Function: modbus.ReadRegisters, Read: span}.Describe(entry)
	case mstr.Write, mstr.ReadWrite:
		modbus.Request{Function: modbus.WriteRegisters, Write: span}.Describe(entry)
	case mstr.GetLocalStatistics, mstr.ClearLocalStatistics, mstr.GetRemoteStatistics, mstr.ClearRemoteStatistics, mstr.PeerCopHealth:
		entry.Op = "status"
	}
	switch {
	case !p.Cmd.IsAnswer() || scan.Pins&omb.Success != 0:
	case scan.Pins&omb.Error != 0:
		entry.Result = mstr.Code(c[mstr.WordError]).String()
	case scan.Pins&omb.Active != 0:
		entry.Result = "ACTIVE"
	case scan.Pins&omb.Enable != 0:
		entry.Result = "WAITING"
	default:
		entry.Result = "IDLE"
	}
}
