// Package mstr is Schneider's function block MBP_MSTR, with which the program of a
// Quantum starts network operations.
//
// A [Block] holds the pins. Each scan is one cycle of the program:
//
//	block := mstr.Block{Enable: true, Data: make([]uint16, 2),
//		Control: []uint16{mstr.Read, 0, 2, 49, 0x0301, 192, 168, 10, 1}}
//	for !block.Success && !block.Error {
//		err = device.ScanMSTR(0, &block) // or through a mailbox: host.Channel.ScanMSTR
//	}
//
// A [Rack] does the scan. It knows the pins and the transaction paths, and leaves the
// operations to the [Module] in each slot. docs/modbus.md describes them.
//
// No PLC program runs, so the caller makes the scans. Operation 14, a CIP message, is
// left out and ends with [BadOperation].
package mstr
