// Package nxfile checks and makes files with Hilscher's file header V3:
// firmware (.nxf), loadable modules (.nxo) and databases (.nxd).
//
// The layout is that of Hil_FileHeaderV3.h. The rules for the checksums hold
// for the five boot loader images that come with Hilscher's Linux driver, which
// have the .nxf header. The other two kinds have only the MD5 and the header CRC,
// as in Hilscher's tag list editor; no real file of those kinds was tried.
// Bodies and tag lists are summed but never interpreted.
package nxfile

import (
	"errors"
	"fmt"
	"path"
	"strings"
)

// What can be wrong with a file, for [errors.Is].
var (
	ErrHeader    = errors.New("bad file header")
	ErrHeaderCRC = errors.New("wrong header CRC")
	ErrMD5       = errors.New("wrong MD5")
	ErrChecksum  = errors.New("wrong checksum")
)

// Kind is a type of file.
type Kind int

// The kinds. The zero Kind is none of them.
const (
	Firmware Kind = iota + 1 // .nxf
	Module                   // .nxo
	Database                 // .nxd
)

// format is what sets the kinds apart.
type format struct {
	extension  string
	cookies    []uint32 // Build writes the first
	maxModules int
}

func (k Kind) format() (format, error) {
	switch k {
	case Firmware:
		// Serial flash, then parallel flash of 8, 16 and 32 bits.
		return format{".nxf", []uint32{0xF8BEAF00, 0xF8BEAF08, 0xF8BEAF16, 0xF8BEAF32}, 6}, nil
	case Module:
		return format{".nxo", []uint32{0x4F584E2E}, 1}, nil
	case Database:
		return format{".nxd", []uint32{0x44584E2E}, 1}, nil
	}
	return format{}, fmt.Errorf("%w: kind %d is not .nxf, .nxo or .nxd", ErrHeader, k)
}

// KindOf tells a file's kind from the extension of its name, in any letter case.
func KindOf(name string) (Kind, bool) {
	for kind := Firmware; kind <= Database; kind++ {
		if f, _ := kind.format(); strings.EqualFold(path.Ext(name), f.extension) {
			return kind, true
		}
	}
	return 0, false
}

// Header says which device a file is meant for and what it holds.
type Header struct {
	Kind                      Kind
	Manufacturer, DeviceClass uint16
	HwCompatibility, ChipType uint8
	HwOptions                 [4]uint16    // required of the device; 0 requires nothing
	Version                   [4]uint16    // major, minor, build, revision
	Modules                   []ModuleInfo // up to 6 in firmware, 1 otherwise
}

// ModuleInfo describes one protocol stack (HIL_FILE_MODULE_INFO_V1_0_T).
type ModuleInfo struct {
	CommunicationClass, ProtocolClass uint16
}
