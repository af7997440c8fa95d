// Package body holds the data of rcX packets as structs in wire order, for both
// the kernel and the host. Each names the vendor's type, less its RCX_ and _DATA_T,
// and the section of the DPM manual.
package body

import (
	"bytes"
	"encoding/binary"
)

// Encode joins structs, numbers and byte slices, little-endian. Nil is skipped.
func Encode(parts ...any) []byte {
	var data []byte
	for _, part := range parts {
		if part == nil {
			continue
		}
		var err error
		if data, err = binary.Append(data, binary.LittleEndian, part); err != nil {
			panic(err) // a type without a fixed size
		}
	}
	return data
}

// Decode reads a T from the start of data and returns what follows it. If data
// is too short, ok is false.
func Decode[T any](data []byte) (value T, rest []byte, ok bool) {
	n, err := binary.Decode(data, binary.LittleEndian, &value)
	return value, data[n:], err == nil
}

// Text returns a C string's text, up to its first NUL.
func Text(data []byte) string {
	text, _, _ := bytes.Cut(data, []byte{0})
	return string(text)
}

// SystemChannel stands for the operating system where a channel number is asked for.
const SystemChannel = 0xFFFFFFFF
