package s7

import (
	"bytes"
	"slices"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// The system status lists (SZL) that the CPU has.
const (
	listOfLists       = 0x0000
	listModules       = 0x0011
	listComponents    = 0x001C
	listOneModule     = 0x0111
	listOneComponent  = 0x011C
	listCommunication = 0x0131
	listProtection    = 0x0232
	listMode          = 0x0424
)

// statusRequestSize is that of the id and the index.
const statusRequestSize = 4

func (s *Server) readStatusList(payload []byte) ([]byte, Error) {
	if len(payload) != statusRequestSize {
		return nil, NotProvided
	}
	id, index := be.Uint16(payload), be.Uint16(payload[2:])
	records, ok := s.records(id, index)
	switch {
	case !ok:
		return nil, NoSuchList
	case len(records) == 0:
		return nil, NoSuchIndex
	}
	header := appendWords(nil, id, index, uint16(len(records[0])), uint16(len(records)))
	return append(header, slices.Concat(records...)...), 0
}

func (s *Server) records(id, index uint16) (records [][]byte, ok bool) {
	switch id {
	case listOfLists:
		ids := appendWords(nil, listOfLists, listModules, listComponents, listOneModule, listOneComponent,
			listCommunication, listProtection, listMode)
		return slices.Collect(slices.Chunk(ids, 2)), true
	case listModules:
		return s.modules(), true
	case listOneModule:
		return withIndex(index, s.modules()...), true
	case listComponents:
		return s.components(), true
	case listOneComponent:
		return withIndex(index, s.components()...), true
	case listCommunication:
		return withIndex(max(index, 1), s.communication()), true // gos7 asks for index 0
	case listProtection:
		return withIndex(index, s.protection()), true
	case listMode:
		return [][]byte{s.mode()}, true
	}
	return nil, false
}

func withIndex(index uint16, records ...[]byte) [][]byte {
	return slices.DeleteFunc(records, func(record []byte) bool { return be.Uint16(record) != index })
}

// padded returns exactly size bytes.
func padded(start []byte, size int, fill byte) []byte {
	field := bytes.Repeat([]byte{fill}, size)
	copy(field, start)
	return field
}

// modules has these three records and no more: snap7 takes the firmware's version
// from the last, nmap from the third.
func (s *Server) modules() [][]byte {
	const module, hardware, firmware, orderCodeSize, typeCPU = 1, 6, 7, 20, 0x00C0
	record := func(index uint16, orderCode string, version ...byte) []byte {
		return slices.Concat(appendWords(nil, index), padded([]byte(orderCode), orderCodeSize, ' '), appendWords(nil, typeCPU), version)
	}
	id := s.config.Identity
	return [][]byte{
		record(module, id.OrderCode, 0, 1, 0, 1),
		record(hardware, id.OrderCode, 0, 1, 0, 1),
		record(firmware, "", 'V', id.Firmware[0], id.Firmware[1], id.Firmware[2]),
	}
}

// components has these six in this order: clients find them by offset, and a
// seventh would not fit a PDU of 240 bytes.
func (s *Server) components() [][]byte {
	const textSize = 32
	record := func(index uint16, text string) []byte {
		return append(appendWords(nil, index), padded([]byte(text), textSize, 0)...)
	}
	id := s.config.Identity
	return [][]byte{
		record(1, id.StationName), record(2, id.ModuleName), record(3, id.Plant),
		record(4, id.Copyright), record(5, id.SerialNumber), record(7, id.ModuleType),
	}
}

func (s *Server) communication() []byte {
	const index, size = 1, 40
	c := s.config
	record := appendWords(nil, index, uint16(c.PDUSize), uint16(c.MaxConnections))
	record = be.AppendUint32(record, uint32(c.Baud)) // of MPI
	record = be.AppendUint32(record, uint32(c.Baud)) // of the backplane
	return padded(record, size, 0)
}

func (s *Server) protection() []byte {
	const index, size, unprotected, readOnly, switchRunP = 4, 40, 1, 2, 2
	configured, valid := uint16(0), uint16(unprotected)
	if s.config.WriteProtected {
		configured, valid = readOnly, readOnly
	}
	return padded(appendWords(nil, index, unprotected, configured, valid, switchRunP), size, 0)
}

// mode leaves the upper half of the mode's byte at 0, where a CPU keeps the mode
// before: snap7 and gos7 compare the whole byte.
func (s *Server) mode() []byte {
	const offTime = 12
	codes := [...]byte{plcmodel.Stop: 0x04, plcmodel.Start: 0x05, plcmodel.Run: 0x08, plcmodel.Unknown: 0x00}
	event := []byte{0x51, 0x44, 0xFF, codes[s.config.CPU.Mode()]}
	return appendDateTime(padded(event, offTime, 0), s.now())
}
