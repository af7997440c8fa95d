package sis

import (
	"cmp"
	"math/bits"
)

// Format says what the bytes of a value mean.
type Format uint8

// The formats. Binary and Hex are unsigned numbers that a tool shows in another way.
const (
	Binary Format = iota
	Unsigned
	Signed
	Hex
	Text
	IDNs
	Float
)

// Attribute is element 3 of a parameter.
type Attribute struct {
	// Factor and Decimals tell a tool how to show a value. The wire has the bare number.
	Factor   uint16
	Decimals int
	// Size is the bytes of the value, or of each entry of a list: 1, 2, 4 or 8. Only a list has 1.
	Size    int
	List    bool
	Command bool
	Format  Format
	// Protected has the phases 2, 3 and 4, in this order, and is set where a write is refused.
	Protected [3]bool
}

// The layout of the attribute word.
const (
	shiftSize      = 16
	bitList        = 1 << 18
	bitCommand     = 1 << 19
	shiftFormat    = 20
	shiftDecimals  = 24
	shiftProtected = 28
)

// ParseAttribute takes an attribute word apart.
func ParseAttribute(word uint32) Attribute {
	a := Attribute{
		Factor: uint16(word), Decimals: int(word >> shiftDecimals & 0xF), Size: 1 << (word >> shiftSize & 3),
		List: word&bitList != 0, Command: word&bitCommand != 0, Format: Format(word >> shiftFormat & 7),
	}
	for i := range a.Protected {
		a.Protected[i] = word>>(shiftProtected+i)&1 != 0
	}
	return a
}

// Word returns the attribute as it is on the wire. A Factor of 0 counts as 1.
func (a Attribute) Word() uint32 {
	word := uint32(cmp.Or(a.Factor, 1)) | uint32(bits.TrailingZeros(uint(a.Size))&3)<<shiftSize |
		uint32(a.Format&7)<<shiftFormat | uint32(a.Decimals&0xF)<<shiftDecimals
	if a.List {
		word |= bitList
	}
	if a.Command {
		word |= bitCommand
	}
	for i, protected := range a.Protected {
		if protected {
			word |= 1 << (shiftProtected + i)
		}
	}
	return word
}
