package nxfile

import (
	"crypto/md5"
	"encoding/binary"
	"hash/crc32"
)

// HIL_FILE_BOOT_HEADER_V1_0_T. Modules and databases have only the cookie.
const (
	offCookie    = 0x00
	offBodySum   = 0x0C // ulAppChecksum
	offBodyWords = 0x10 // ulAppFileSize, counted from offCommon
	offSignature = 0x18
	offBootSum   = 0x3C // ulBootHeaderChecksum
)

// HIL_FILE_COMMON_HEADER_V3_0_T.
const (
	offCommon        = 0x40 // begins with ulHeaderVersion
	offHeaderLength  = 0x44
	offDataSize      = 0x48
	offDataOffset    = 0x4C
	offModuleCount   = 0x50
	offMD5           = 0x54
	offTagListSize   = 0x64
	offTagListOffset = 0x68
	offHeaderCRC     = 0x7C
)

// HIL_FILE_DEVICE_INFO_V1_0_T.
const (
	offDeviceInfo      = 0x80 // begins with ulStructVersion
	offManufacturer    = 0x84
	offDeviceClass     = 0x86
	offHwCompatibility = 0x88
	offChipType        = 0x89
	offHwOptions       = 0x8C
	offVersion         = 0xA0
)

// HIL_FILE_MODULE_INFO_V1_0_T; the fields count from the start of an entry.
const (
	offModules            = 0xC0
	moduleSize            = 32
	offCommunicationClass = 4
	offProtocolClass      = 6
)

const (
	signature     = "NETX"
	commonVersion = 0x00030000
	infoVersion   = 0x00010000
	wordSize      = 4
)

var le = binary.LittleEndian

// summedHeader is a copy of the boot and common headers without the three sums
// that are computed after the MD5.
func summedHeader(file []byte) [offDeviceInfo]byte {
	header := [offDeviceInfo]byte(file)
	for _, offset := range []int{offBodySum, offBootSum, offHeaderCRC} {
		le.PutUint32(header[offset:], 0)
	}
	return header
}

func fileMD5(file []byte) [md5.Size]byte {
	header := summedHeader(file)
	clear(header[offMD5:][:md5.Size])
	hash := md5.New()
	hash.Write(header[:])
	hash.Write(file[len(header):])
	return [md5.Size]byte(hash.Sum(nil))
}

func headerCRC(file []byte) uint32 {
	header := summedHeader(file)
	return crc32.ChecksumIEEE(header[:])
}

func wordSum(data []byte) uint32 {
	var sum uint32
	for ; len(data) >= wordSize; data = data[wordSize:] {
		sum += le.Uint32(data)
	}
	return sum
}

// bootSum makes the boot header's words add up to zero.
func bootSum(file []byte) uint32 { return -wordSum(file[:offBootSum]) }
