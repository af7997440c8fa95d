package secmem

import "encoding/binary"

// Identity is what the operating system copies from the security memory into
// the system information block (DPM manual 4.7).
type Identity struct {
	DeviceNumber, SerialNumber           uint32
	HwOptions                            [4]uint16
	Manufacturer, ProductionDate         uint16
	LicenseFlags1, LicenseFlags2         uint32
	LicenseID, LicenseFlags, DeviceClass uint16
	HwRevision, HwCompatibility          uint8
}

// Identity returns what the operating system would show if it started now:
// the hardware options from zone 1 and the rest from the hidden zones.
//
// If the memory is absent or a checksum is wrong, it returns the defaults of
// DPM manual 4.7.1.7: hardware options NOT AVAILABLE (1), all else zero.
func (m *Memory) Identity() Identity {
	hardware, hardwareErr := m.Read(hardwareZone)
	_, pciErr := m.Read(pciZone)
	if hardwareErr != nil || pciErr != nil {
		const notAvailable = 0x0001
		return Identity{HwOptions: [4]uint16{notAvailable, notAvailable, notAvailable, notAvailable}}
	}
	identity := m.hidden
	for i := range identity.HwOptions {
		identity.HwOptions[i] = binary.LittleEndian.Uint16(hardware[offHwOptions+2*i:])
	}
	return identity
}
