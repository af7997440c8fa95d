package nxfile

import (
	"fmt"
	"math"
)

// Build returns a file with header h, then body, then zeros up to a whole
// 32-bit word. The file has no tag list, and must stay below 2 GiB.
func Build(h Header, body []byte) ([]byte, error) {
	f, err := h.Kind.format()
	if err != nil {
		return nil, err
	}
	if err := f.checkModuleCount(len(h.Modules)); err != nil {
		return nil, err
	}
	headerLength := offModules + moduleSize*f.maxModules
	if len(body) > math.MaxInt32-headerLength-wordSize {
		return nil, fmt.Errorf("%w: a body of %d bytes makes the file 2 GiB or longer", ErrHeader, len(body))
	}
	file := make([]byte, headerLength+(len(body)+wordSize-1)/wordSize*wordSize)
	copy(file[headerLength:], body)

	le.PutUint32(file[offCookie:], f.cookies[0])
	if h.Kind == Firmware {
		le.PutUint32(file[offBodyWords:], uint32((len(file)-offCommon)/wordSize))
		copy(file[offSignature:], signature)
	}
	le.PutUint32(file[offCommon:], commonVersion)
	le.PutUint32(file[offHeaderLength:], uint32(headerLength))
	le.PutUint32(file[offDataSize:], uint32(len(body)))
	le.PutUint32(file[offDataOffset:], uint32(headerLength))
	encodeInfo(file, h)
	seal(h.Kind, file)
	return file, nil
}

func encodeInfo(file []byte, h Header) {
	le.PutUint32(file[offDeviceInfo:], infoVersion)
	le.PutUint16(file[offManufacturer:], h.Manufacturer)
	le.PutUint16(file[offDeviceClass:], h.DeviceClass)
	file[offHwCompatibility] = h.HwCompatibility
	file[offChipType] = h.ChipType
	for i := range 4 {
		le.PutUint16(file[offHwOptions+2*i:], h.HwOptions[i])
		le.PutUint16(file[offVersion+2*i:], h.Version[i])
	}
	file[offModuleCount] = byte(len(h.Modules))
	for i, module := range h.Modules {
		entry := file[offModules+moduleSize*i:]
		le.PutUint32(entry, infoVersion)
		le.PutUint16(entry[offCommunicationClass:], module.CommunicationClass)
		le.PutUint16(entry[offProtocolClass:], module.ProtocolClass)
	}
}

// seal fills in the checksums. Each one covers the one before, hence the order.
func seal(kind Kind, file []byte) {
	digest := fileMD5(file)
	copy(file[offMD5:], digest[:])
	le.PutUint32(file[offHeaderCRC:], headerCRC(file))
	if kind == Firmware {
		le.PutUint32(file[offBodySum:], wordSum(file[offCommon:]))
		le.PutUint32(file[offBootSum:], bootSum(file))
	}
}
