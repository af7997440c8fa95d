package dpm

import (
	"encoding/binary"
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
	file  *File // nil for plain memory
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
func (m *Image) Word(offset int) Word { return Word{&m.words[offset/4], m} }

// Read copies the memory at offset into data.
func (m *Image) Read(offset int, data []byte) {
	m.Guard(func() {
		var word [4]byte
		for at, rest := offset, data; len(rest) > 0; {
			le.PutUint32(word[:], m.Word(at).Peek())
			n := copy(rest, word[at%4:])
			at, rest = at+n, rest[n:]
		}
	})
}

// Write copies data to offset and leaves the bytes around it alone.
func (m *Image) Write(offset int, data []byte) {
	m.Guard(func() {
		for at, rest := offset, data; len(rest) > 0; {
			var value, mask [4]byte
			n := copy(value[at%4:], rest)
			copy(mask[at%4:], "\xff\xff\xff\xff"[:n])
			m.Word(at).swap(le.Uint32(mask[:]), le.Uint32(value[:]))
			at, rest = at+n, rest[n:]
		}
	})
}

// Fill sets every word from offset to the end of the image to pattern.
func (m *Image) Fill(offset int, pattern uint32) {
	m.Guard(func() {
		for at := offset; at < m.Size(); at += 4 {
			m.Word(at).swap(0xFFFFFFFF, pattern)
		}
	})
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
type Word struct {
	at    *uint32
	image *Image
}

// Load returns the word.
func (w Word) Load() (value uint32) {
	w.image.Guard(func() { value = w.Peek() })
	return value
}

// Peek is Load for use inside [Image.Guard], where many share its cost.
func (w Word) Peek() uint32 { return littleEndian(w.load()) }

// Store sets the word.
func (w Word) Store(value uint32) { w.replace(0xFFFFFFFF, value) }

func (w Word) replace(mask, value uint32) (old uint32) {
	w.image.Guard(func() { old = w.swap(mask, value) })
	return old
}

// swap sets the bits under mask without undoing a concurrent write to the others. An equal
// value is not written, which spares the other side's cache and keeps untouched pages out of memory.
func (w Word) swap(mask, value uint32) (old uint32) {
	for {
		old = w.Peek()
		next := old&^mask | value&mask
		if next == old || w.compareAndSwap(littleEndian(old), littleEndian(next)) {
			return old
		}
	}
}

// littleEndian converts between the machine's byte order and the image's.
func littleEndian(v uint32) uint32 {
	var b [4]byte
	binary.NativeEndian.PutUint32(b[:], v)
	return le.Uint32(b[:])
}
