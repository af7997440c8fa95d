package dpm

import (
	"encoding/binary"
	"sync/atomic"
	"unsafe"
)

// The two sizes in which a host can see the memory.
const (
	Size      = 64 << 10
	SmallSize = 16 << 10
)

var le = binary.LittleEndian

// Image is the memory itself. The other side may change it at any moment, so
// every method here works on whole 32-bit words, atomically. Offsets outside the
// image panic, as they do for a slice.
type Image struct {
	bytes []byte
	words []uint32
}

// NewImage returns an image of size bytes in plain memory, all zero.
func NewImage(size int) *Image {
	words := make([]uint32, size/4)
	return imageOver(unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), size))
}

func imageOver(mem []byte) *Image {
	return &Image{bytes: mem, words: unsafe.Slice((*uint32)(unsafe.Pointer(&mem[0])), len(mem)/4)}
}

// Size returns the size in bytes.
func (m *Image) Size() int { return len(m.bytes) }

// Word returns the 32-bit word that holds the byte at offset.
func (m *Image) Word(offset int) Word { return Word{&m.words[offset/4]} }

// Read copies the memory at offset into data.
func (m *Image) Read(offset int, data []byte) {
	var word [4]byte
	for len(data) > 0 {
		le.PutUint32(word[:], m.Word(offset).Load())
		n := copy(data, word[offset%4:])
		offset, data = offset+n, data[n:]
	}
}

// Write copies data to offset and leaves the bytes around it alone.
func (m *Image) Write(offset int, data []byte) {
	for len(data) > 0 {
		var value, mask [4]byte
		n := copy(value[offset%4:], data)
		copy(mask[offset%4:], "\xff\xff\xff\xff"[:n])
		m.Word(offset).replace(le.Uint32(mask[:]), le.Uint32(value[:]))
		offset, data = offset+n, data[n:]
	}
}

// Fill sets every word from offset to the end of the image to pattern.
func (m *Image) Fill(offset int, pattern uint32) {
	for ; offset < m.Size(); offset += 4 {
		m.Word(offset).Store(pattern)
	}
}

// Load decodes the memory at offset into block, a pointer to one of this
// package's block structs.
func (m *Image) Load(offset int, block any) {
	data := make([]byte, binary.Size(block))
	m.Read(offset, data)
	if _, err := binary.Decode(data, le, block); err != nil {
		panic(err) // not a block struct
	}
}

// Store writes block, one of this package's block structs, to offset.
func (m *Image) Store(offset int, block any) {
	data, err := binary.Append(nil, le, block)
	if err != nil {
		panic(err) // not a block struct
	}
	m.Write(offset, data)
}

// Word is a window on one 32-bit word of an image.
type Word struct{ at *uint32 }

// Load returns the word.
func (w Word) Load() uint32 { return littleEndian(atomic.LoadUint32(w.at)) }

// Store sets the word. An equal value is not written, which spares the other
// side's cache and keeps untouched pages out of memory.
func (w Word) Store(value uint32) {
	if w.Load() != value {
		atomic.StoreUint32(w.at, littleEndian(value))
	}
}

// replace sets the bits under mask without undoing a concurrent write to the others.
func (w Word) replace(mask, value uint32) {
	for {
		old := w.Load()
		next := old&^mask | value&mask
		if next == old || atomic.CompareAndSwapUint32(w.at, littleEndian(old), littleEndian(next)) {
			return
		}
	}
}

// littleEndian converts between the machine's byte order and the image's.
func littleEndian(v uint32) uint32 {
	var b [4]byte
	binary.NativeEndian.PutUint32(b[:], v)
	return le.Uint32(b[:])
}
