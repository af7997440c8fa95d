package nxfile

import (
	"crypto/md5"
	"fmt"
	"slices"
)

// Parse checks a whole file and returns its header. The first fault decides
// the error, in this order: cookie and version ([ErrHeader]), [ErrHeaderCRC],
// lengths ([ErrHeader]), [ErrMD5], body and boot sum ([ErrChecksum]).
func Parse(kind Kind, file []byte) (Header, error) {
	f, err := kind.format()
	if err != nil {
		return Header{}, err
	}
	if err := f.checkHeader(file); err != nil {
		return Header{}, err
	}
	if err := f.checkLengths(file); err != nil {
		return Header{}, err
	}
	if stored, computed := [md5.Size]byte(file[offMD5:]), fileMD5(file); stored != computed {
		return Header{}, fmt.Errorf("%w: the header says %x, but the content gives %x", ErrMD5, stored, computed)
	}
	if err := checkBootHeader(kind, file); err != nil {
		return Header{}, err
	}
	return decode(kind, file), nil
}

func (f format) checkHeader(file []byte) error {
	if len(file) < offModules {
		return fmt.Errorf("%w: the file has %d bytes, but a header alone takes at least %d", ErrHeader, len(file), offModules)
	}
	if cookie := le.Uint32(file[offCookie:]); !slices.Contains(f.cookies, cookie) {
		return fmt.Errorf("%w: the file begins with 0x%08X, but an %s file begins with 0x%08X",
			ErrHeader, cookie, f.extension, f.cookies[0])
	}
	if version := le.Uint32(file[offCommon:]); version>>16 != commonVersion>>16 {
		return fmt.Errorf("%w: its version is %d.%d, but only version 3 is understood", ErrHeader, version>>16, version&0xFFFF)
	}
	return checkSum(ErrHeaderCRC, "the first 128 bytes", file[offHeaderCRC:], headerCRC(file))
}

func (f format) checkModuleCount(count int) error {
	if count > f.maxModules {
		return fmt.Errorf("%w: it lists %d modules, but an %s file has room for %d", ErrHeader, count, f.extension, f.maxModules)
	}
	return nil
}

func (f format) checkLengths(file []byte) error {
	modules := int(file[offModuleCount])
	if err := f.checkModuleCount(modules); err != nil {
		return err
	}
	headerLength := field(file, offHeaderLength)
	if needed := uint64(offModules + moduleSize*modules); headerLength < needed {
		return fmt.Errorf("%w: it claims a length of %d bytes, but its entries take %d", ErrHeader, headerLength, needed)
	}
	if err := checkEnd("header", headerLength, file); err != nil {
		return err
	}
	if err := checkSection("data", field(file, offDataOffset), field(file, offDataSize), file); err != nil {
		return err
	}
	return checkSection("tag list", field(file, offTagListOffset), field(file, offTagListSize), file)
}

func checkSection(name string, offset, size uint64, file []byte) error {
	if size == 0 {
		return nil
	}
	if offset < field(file, offHeaderLength) {
		return fmt.Errorf("%w: the %s begins at byte %d, inside the header", ErrHeader, name, offset)
	}
	return checkEnd(name, offset+size, file)
}

func checkEnd(name string, end uint64, file []byte) error {
	if end > uint64(len(file)) {
		return fmt.Errorf("%w: the %s ends at byte %d, but the file has only %d", ErrHeader, name, end, len(file))
	}
	return nil
}

func checkBootHeader(kind Kind, file []byte) error {
	if kind != Firmware {
		// Only firmware boots. In other files the two sums are reserved, and no
		// other checksum would notice damage there.
		if field(file, offBodySum) != 0 || field(file, offBootSum) != 0 {
			return fmt.Errorf("%w: the body sum and the boot sum must be zero in all but firmware", ErrChecksum)
		}
		return nil
	}
	if found := file[offSignature:][:len(signature)]; string(found) != signature {
		return fmt.Errorf("%w: its signature is %q, not %q", ErrHeader, found, signature)
	}
	end := offCommon + wordSize*field(file, offBodyWords)
	if err := checkEnd("boot image", end, file); err != nil {
		return err
	}
	if err := checkSum(ErrChecksum, "the body's words", file[offBodySum:], wordSum(file[offCommon:end])); err != nil {
		return err
	}
	return checkSum(ErrChecksum, "the boot header's words", file[offBootSum:], bootSum(file))
}

func checkSum(fault error, over string, stored []byte, computed uint32) error {
	if sum := le.Uint32(stored); sum != computed {
		return fmt.Errorf("%w: the header says 0x%08X, but %s give 0x%08X", fault, sum, over, computed)
	}
	return nil
}

// field widens a 32-bit field, so that adding two cannot overflow.
func field(file []byte, offset int) uint64 { return uint64(le.Uint32(file[offset:])) }

func decode(kind Kind, file []byte) Header {
	h := Header{
		Kind:            kind,
		Manufacturer:    le.Uint16(file[offManufacturer:]),
		DeviceClass:     le.Uint16(file[offDeviceClass:]),
		HwCompatibility: file[offHwCompatibility],
		ChipType:        file[offChipType],
	}
	for i := range 4 {
		h.HwOptions[i] = le.Uint16(file[offHwOptions+2*i:])
		h.Version[i] = le.Uint16(file[offVersion+2*i:])
	}
	for i := range int(file[offModuleCount]) {
		entry := file[offModules+moduleSize*i:]
		h.Modules = append(h.Modules, ModuleInfo{
			CommunicationClass: le.Uint16(entry[offCommunicationClass:]),
			ProtocolClass:      le.Uint16(entry[offProtocolClass:]),
		})
	}
	return h
}
