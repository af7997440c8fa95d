package s7

import (
	"math"
	"slices"
	"strconv"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// The model has data blocks only, but clients need a count for all seven types.
var blockTypes = []string{"08", "0E", "0C", typeDB, "0B", "0D", "0F"} // OB, FB, FC, DB, SDB, SFC, SFB

const (
	typeDB         = "0A"
	languageDB     = 0x05
	blockFlags     = 0x22
	blockEntrySize = 4 // number(2), flags, language
)

func (s *Server) dataBlocks() []byte {
	if s.dbList == nil {
		for _, number := range s.config.CPU.DBs() {
			s.dbList = append(appendWords(s.dbList, uint16(number)), blockFlags, languageDB)
		}
	}
	return s.dbList
}

func (s *Server) countBlocks([]byte) (counts []byte, _ Error) {
	for _, blockType := range blockTypes {
		count := 0
		if blockType == typeDB {
			count = len(s.dataBlocks()) / blockEntrySize
		}
		counts = appendWords(append(counts, blockType...), uint16(count))
	}
	return counts, 0
}

func (s *Server) listBlocks(blockType []byte) ([]byte, Error) {
	switch {
	case !slices.Contains(blockTypes, string(blockType)):
		return nil, BadBlockType
	case string(blockType) != typeDB || len(s.dataBlocks()) == 0:
		return nil, NoBlocks
	}
	return s.dataBlocks(), 0
}

// describeBlock takes a name such as "0A00001A": the type, the number, and whether
// the block is looked for among the active ones, the passive ones, or both.
func (s *Server) describeBlock(name []byte) ([]byte, Error) {
	if len(name) != len("0A00001A") {
		return nil, BadBlockName
	}
	blockType, where := string(name[:2]), name[7]
	number, err := strconv.ParseUint(string(name[2:7]), 10, 16)
	size, exists := s.config.CPU.Size(plcmodel.DB, int(number))
	switch {
	case err != nil, where != 'A' && where != 'P' && where != 'B':
		return nil, BadBlockName
	case !slices.Contains(blockTypes, blockType):
		return nil, BadBlockType
	case blockType != typeDB, where == 'P', !exists:
		return nil, NoSuchBlock
	}
	return dbInfo(uint16(number), size), 0
}

func dbInfo(number uint16, size int) []byte {
	const (
		infoSize = 78
		// start ends with the flags, the language and the type.
		start = "\x01\x00\x00\x4a\x22\x00\x70\x70\x01\x01\x05\x0a"

		offNumber, offLoadSize         = 12, 14
		offCodeDay, offInterfaceDay    = 26, 32
		offSize, offAuthor, offVersion = 40, 42, 66

		loadOverhead = 72   // a header and a trailer around the data
		day          = 5844 // 2000-01-01, counted from 1984
		version      = 0x01 // 0.1
	)
	info := padded([]byte(start), infoSize, 0)
	be.PutUint16(info[offNumber:], number)
	be.PutUint32(info[offLoadSize:], uint32(size+loadOverhead))
	be.PutUint16(info[offCodeDay:], day)
	be.PutUint16(info[offInterfaceDay:], day)
	be.PutUint16(info[offSize:], uint16(min(size, math.MaxUint16)))
	copy(info[offAuthor:], "netx-sim")
	info[offVersion] = version
	return info
}
