package plcmodel

import (
	"fmt"
	"math"
)

// Type is a way to read the bytes at an address. All numbers are big-endian.
type Type uint8

// The types, by their names in STEP 7.
const (
	Natural Type = iota // whatever suits the address and the value
	BOOL
	BYTE
	WORD
	INT
	DWORD
	DINT
	REAL    // IEEE 754, single precision
	STRING  // maximum length, length, then Windows-1252 text
	BYTES   // any number of raw bytes
	COUNTER // 0 to 999 in BCD
	S5TIME  // a time base and 0 to 999 in BCD
)

type typeInfo struct {
	name      string
	width     Width
	low, high float64 // of a type that holds a number
}

var types = [...]typeInfo{
	Natural: {name: "natural"},
	BOOL:    {"BOOL", WidthBit, 0, 1},
	BYTE:    {"BYTE", WidthByte, 0, math.MaxUint8},
	WORD:    {"WORD", WidthWord, 0, math.MaxUint16},
	INT:     {"INT", WidthWord, math.MinInt16, math.MaxInt16},
	DWORD:   {"DWORD", WidthDWord, 0, math.MaxUint32},
	DINT:    {"DINT", WidthDWord, math.MinInt32, math.MaxInt32},
	REAL:    {"REAL", WidthDWord, -math.MaxFloat32, math.MaxFloat32},
	STRING:  {name: "STRING", width: WidthByte},
	BYTES:   {name: "BYTES", width: WidthByte},
	COUNTER: {"COUNTER", WidthWord, 0, maxBCD},
	S5TIME:  {name: "S5TIME", width: WidthWord},
}

// ParseType reads the name of a type, in any case. No name is [Natural].
func ParseType(text string) (Type, error) {
	name := keyword(text)
	if name == "" || name == "NATURAL" {
		return Natural, nil
	}
	var names []string
	for t := BOOL; t <= S5TIME; t++ {
		if t.String() == name {
			return t, nil
		}
		names = append(names, t.String())
	}
	return 0, fmt.Errorf("unknown type %s; use %s", quote(text), oneOf(names))
}

// String returns the name in STEP 7.
func (t Type) String() string {
	if t > S5TIME {
		return fmt.Sprintf("Type(%d)", uint8(t))
	}
	return types[t].name
}

// naturalType is the type of an address about which nothing else is known.
func (a Address) naturalType() Type {
	switch {
	case a.Area == C:
		return COUNTER
	case a.Area == T:
		return S5TIME
	case a.Width == WidthBit:
		return BOOL
	case a.Width == WidthWord:
		return WORD
	case a.Width == WidthDWord:
		return DWORD
	default:
		return BYTE
	}
}

// signed returns the type of the same width that holds negative numbers, or else t.
func (t Type) signed() Type {
	switch t {
	case WORD:
		return INT
	case DWORD:
		return DINT
	default:
		return t
	}
}

// suits reports whether a value of type t can stand at addr.
func (t Type) suits(addr Address) error {
	if t > S5TIME {
		return fmt.Errorf("unknown type %d", uint8(t))
	}
	width := types[t].width
	switch {
	case width == addr.width(), t == BYTES && !addr.IsBit():
		return nil
	case addr.Area.holdsWords():
		return fmt.Errorf("%v is %s and cannot hold type %v", addr, addr.noun(), t)
	}
	return fmt.Errorf("%v is %s and cannot hold type %v; did you mean %v?", addr, addr.noun(), t, addr.as(width))
}

// holds reports whether t, a type of numbers, has a value for n.
func (t Type) holds(n float64) error {
	info := types[t]
	switch {
	case t == REAL && math.IsInf(float64(float32(n)), 0) && !math.IsInf(n, 0):
		return fmt.Errorf("%s does not fit type REAL, which holds up to about 3.4e38", formatNumber(n))
	case t == REAL:
		return nil
	case n != math.Trunc(n):
		return fmt.Errorf("%s does not fit type %v, which holds whole numbers", formatNumber(n), t)
	case n < info.low || n > info.high:
		return fmt.Errorf("%s does not fit type %v, which holds %.0f to %.0f", formatNumber(n), t, info.low, info.high)
	}
	return nil
}
