package secmem

import (
	"encoding/binary"
	"fmt"
)

// ZoneSize is the length of zones 1, 2 and 3 in bytes.
const ZoneSize = 32

// The zone numbers of Hilscher's headers (HIL_SECURITY_EEPROM_ZONE_0 to _3).
const (
	licenseZone = iota
	hardwareZone
	pciZone
	userZone
)

// Zone 1: DPM manual 4.7.1.5, Table 81.
const (
	offMAC          = 0x00
	offSDRAMGeneral = 0x06
	offSDRAMTiming  = 0x0A
	offSDRAMSizeExp = 0x0E
	offHwOptions    = 0x0F
)

// Zone 2: Table 82.
const (
	offPCIVendor          = 0x00
	offPCIClass           = 0x05
	offPCISubsystemVendor = 0x06
)

// Zones 1 and 2 end alike.
const (
	offRevision = 0x1E
	offChecksum = 0x1F
)

// factoryHardware describes a board with 8 MiB of SDRAM.
func factoryHardware(mac [6]byte, options [4]uint16) [ZoneSize]byte {
	data := [ZoneSize]byte{offSDRAMSizeExp: 23, offRevision: 1}
	copy(data[offMAC:], mac[:])
	binary.LittleEndian.PutUint32(data[offSDRAMGeneral:], 0x030D0001)
	binary.LittleEndian.PutUint32(data[offSDRAMTiming:], 0x00A12151)
	for i, option := range options {
		binary.LittleEndian.PutUint16(data[offHwOptions+2*i:], option)
	}
	return sealed(hardwareZone, data)
}

// factoryPCI has the IDs of a cifX 50, whose device IDs are both zero.
func factoryPCI() [ZoneSize]byte {
	const hilscher, unassignedClass = 0x15CF, 0xFF
	data := [ZoneSize]byte{offPCIClass: unassignedClass, offRevision: 1}
	binary.LittleEndian.PutUint16(data[offPCIVendor:], hilscher)
	binary.LittleEndian.PutUint16(data[offPCISubsystemVendor:], hilscher)
	return sealed(pciZone, data)
}

// sealed returns data with the right checksum, if the zone has one.
func sealed(zone uint32, data [ZoneSize]byte) [ZoneSize]byte {
	if zone != userZone {
		data[offChecksum] = crc8(data[:offChecksum])
	}
	return data
}

func crc8(data []byte) byte {
	const polynomial = 0x07
	var crc byte
	for _, b := range data {
		crc ^= b
		for range 8 {
			crc = crc<<1 ^ (crc>>7)*polynomial
		}
	}
	return crc
}

func storedName(zone uint32) string { return fmt.Sprintf("zone%d", zone) }
