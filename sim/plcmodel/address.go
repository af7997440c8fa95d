package plcmodel

import (
	"cmp"
	"fmt"
)

// Location is where an access starts.
type Location struct {
	Area Area
	// DB is the number of the data block. Other areas ignore it.
	DB int
	// Offset counts bytes, but elements in the areas C and T.
	Offset int
}

// String names the first byte or element: "DB1.DBB4", "MB10", "C5".
func (l Location) String() string { return Address{Location: l}.String() }

// areaName names the whole area or block: "DB1", "M".
func (l Location) areaName() string {
	if l.Area == DB {
		return fmt.Sprintf("DB%d", l.DB)
	}
	return l.Area.String()
}

// Width is how much memory an [Address] names.
type Width uint8

// The widths. Counters and timers are words.
const (
	WidthByte Width = iota
	WidthWord
	WidthDWord
	WidthBit
)

func (w Width) letter() string {
	switch w {
	case WidthBit:
		return "X"
	case WidthWord:
		return "W"
	case WidthDWord:
		return "D"
	default:
		return "B"
	}
}

// Address is a bit, byte, word or double word, a counter or a timer.
type Address struct {
	Location
	// Bit is 0 to 7, where Width is WidthBit. Bit 0 is the least significant.
	Bit   int
	Width Width
}

// IsBit reports whether a names a single bit.
func (a Address) IsBit() bool { return a.width() == WidthBit }

// Size is the number of bytes to read for a. A bit takes its byte.
func (a Address) Size() int {
	switch a.width() {
	case WidthWord:
		return 2
	case WidthDWord:
		return 4
	default:
		return 1
	}
}

// String returns the English spelling: "DB1.DBX0.3", "IW4", "M10.3", "T3".
func (a Address) String() string {
	switch {
	case a.Area.holdsWords():
		return fmt.Sprintf("%v%d", a.Area, a.Offset)
	case a.Area == DB && a.IsBit():
		return fmt.Sprintf("DB%d.DBX%d.%d", a.DB, a.Offset, a.Bit)
	case a.Area == DB:
		return fmt.Sprintf("DB%d.DB%s%d", a.DB, a.Width.letter(), a.Offset)
	case a.IsBit():
		return fmt.Sprintf("%v%d.%d", a.Area, a.Offset, a.Bit)
	default:
		return fmt.Sprintf("%v%s%d", a.Area, a.Width.letter(), a.Offset)
	}
}

func (a Address) width() Width {
	if a.Area.holdsWords() {
		return WidthWord
	}
	return a.Width
}

// as returns the address of another width that starts at the same byte.
func (a Address) as(w Width) Address { return Address{Location: a.Location, Width: w} }

// noun says what a names, for errors.
func (a Address) noun() string {
	switch {
	case a.Area == C:
		return "a counter"
	case a.Area == T:
		return "a timer"
	case a.Width == WidthBit:
		return "a bit"
	case a.Width == WidthWord:
		return "a word"
	case a.Width == WidthDWord:
		return "a double word"
	default:
		return "a byte"
	}
}

// span is a run of bits in one area or block, for finding overlaps.
type span struct {
	area       Area
	db         int
	first, end int
}

// span covers size bytes from a, or just its bit.
func (a Address) span(size int) span {
	s := span{area: a.Area, first: 8 * a.Offset * a.Area.ElementSize()}
	if a.Area == DB {
		s.db = a.DB
	}
	s.end = s.first + 8*size
	if a.IsBit() {
		s.first += a.Bit
		s.end = s.first + 1
	}
	return s
}

func (s span) overlaps(o span) bool {
	return s.area == o.area && s.db == o.db && max(s.first, o.first) < min(s.end, o.end)
}

// compare orders spans by where they start.
func (s span) compare(o span) int {
	return cmp.Or(cmp.Compare(s.area, o.area), cmp.Compare(s.db, o.db), cmp.Compare(s.first, o.first))
}
