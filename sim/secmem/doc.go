// Package secmem is the security memory of a netX device: the EEPROM that
// holds its identity, its licences and its MAC address (DPM manual 4.7.1).
//
//	memory, err := secmem.New(secmem.Config{
//		Identity: secmem.Identity{SerialNumber: 20001},
//		MAC:      [6]byte{0x00, 0x02, 0xA2, 0x20, 0x00, 0x01},
//	})
//	...
//	zone1, err := memory.Read(1)
//
// The memory has five zones:
//
//	zone 0         licences                             hidden
//	zone 1         MAC, SDRAM timing, hardware options  checksum in byte 31
//	zone 2         PCI and operating system settings    checksum in byte 31
//	zone 3         the user's own 32 bytes              no checksum
//	configuration  serial number, device class, ...     hidden, has no number
//
// The hidden zones show only through [Memory.Identity]. The model leaves out
// their byte layout and encryption, and the SDRAM and PCI settings have no effect.
//
// Nothing was compared with a real device, and three things are assumed.
// Hilscher's rcX header Structs_Sec.h calls the checksum "CRC8-ATM"; here that
// is polynomial 0x07, starting from 0, with no final XOR. The factory contents
// of zones 1 and 2 are merely plausible. And a wrong checksum in either zone
// makes the whole identity fall back to its defaults.
package secmem
