// Package plcread reads a value of a PLC as text, by whatever way leads to its memory.
package plcread

import "github.com/netx-sim/netx-sim/sim/plcmodel"

const stringHeader = 2 // its maximum and its current length

// Text returns the value and its bytes. length, unless 0, is how many to read. A type
// that does not fit the address is refused before anything is read.
func Text(address plcmodel.Address, t plcmodel.Type, length int, read func(data []byte) error) (text string, data []byte, err error) {
	data = make([]byte, max(address.Size(), length))
	if t == plcmodel.STRING {
		data = make([]byte, stringHeader)
	}
	if _, err := plcmodel.Format(address, t, data); err != nil {
		return "", nil, err
	}
	if err = read(data); err == nil && t == plcmodel.STRING {
		data = make([]byte, stringHeader+int(data[1]))
		err = read(data)
	}
	if err == nil {
		text, err = plcmodel.Format(address, t, data)
	}
	return text, data, err
}
