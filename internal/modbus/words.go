package modbus

// Bytes returns words as on the wire, high byte first.
func Bytes(words []uint16) []byte {
	data := make([]byte, 0, 2*len(words))
	for _, word := range words {
		data = be.AppendUint16(data, word)
	}
	return data
}

// Words undoes [Bytes]. An odd last byte gets a zero after it.
func Words(data []byte) []uint16 {
	words := make([]uint16, (len(data)+1)/2)
	for i, b := range data {
		words[i/2] |= uint16(b) << (8 - i%2*8)
	}
	return words
}

// Swap exchanges the bytes of each word in place.
func Swap(data []byte) {
	for i := 1; i < len(data); i += 2 {
		data[i-1], data[i] = data[i], data[i-1]
	}
}

// Bit returns element n of packed bits, of which the first is the lowest.
func Bit(bits []byte, n int) bool { return bits[n/8]>>(n%8)&1 != 0 }

// SetBit is the counterpart of [Bit].
func SetBit(bits []byte, n int, on bool) {
	if bits[n/8] &^= 1 << (n % 8); on {
		bits[n/8] |= 1 << (n % 8)
	}
}
