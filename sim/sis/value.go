package sis

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

const (
	// ListHeaderSize is the current and the largest length, in bytes, that begin every list and text.
	ListHeaderSize = 4
	// MaxList is the most bytes after them.
	MaxList = 65532
)

// WithListHeader returns the entries of a list behind their two lengths.
func WithListHeader(entries []byte, capacity int) []byte {
	data := make([]byte, 0, ListHeaderSize+len(entries))
	return append(le.AppendUint16(le.AppendUint16(data, uint16(len(entries))), uint16(capacity)), entries...)
}

// Encode returns element 7 for a value: an integer, a float, an IDN as text, a slice of
// those for a list, or a string for a text.
func (a Attribute) Encode(value any) (data []byte, err error) {
	if !a.List {
		return a.appendEntry(nil, value)
	}
	switch list := reflect.ValueOf(value); {
	case a.Format == Text && list.Kind() == reflect.String:
		data = []byte(list.String())
	case a.Format == Text:
		return nil, errors.New("the parameter takes a text in quotes")
	case list.Kind() != reflect.Slice:
		return nil, errors.New("the parameter takes a list, such as [1, 2]")
	default:
		for i := range list.Len() {
			if data, err = a.appendEntry(data, list.Index(i).Interface()); err != nil {
				return nil, fmt.Errorf("entry %d: %w", i+1, err)
			}
		}
	}
	if len(data) > MaxList {
		return nil, fmt.Errorf("the value has %d bytes; the limit is %d", len(data), MaxList)
	}
	return WithListHeader(data, len(data)), nil
}

func (a Attribute) appendEntry(data []byte, value any) ([]byte, error) {
	word, err := a.entryBits(value)
	return append(data, le.AppendUint64(nil, word)[:a.Size]...), err
}

func (a Attribute) entryBits(value any) (uint64, error) {
	v := reflect.ValueOf(value)
	switch isInteger := v.CanInt() || v.CanUint(); {
	case a.Format == IDNs && v.Kind() == reflect.String:
		idn, err := ParseIDN(v.String())
		return uint64(idn), err
	case a.Format == Float && (isInteger || v.CanFloat()):
		return a.floatBits(v.Convert(reflect.TypeFor[float64]()).Float())
	case isInteger:
		return a.integerBits(v)
	case v.CanFloat() && a.Decimals > 0:
		return 0, fmt.Errorf("the parameter takes a whole number, which counts steps of %.*f", a.Decimals, math.Pow10(-a.Decimals))
	case v.CanFloat():
		return 0, fmt.Errorf("the parameter takes a whole number, not the float %v", value)
	}
	return 0, fmt.Errorf("the parameter takes one number, not %s", tomlfile.Quote(fmt.Sprint(value)))
}

func (a Attribute) floatBits(number float64) (uint64, error) {
	switch {
	case math.IsNaN(number):
		return 0, errors.New("nan is not a number")
	case a.Size == 8:
		return math.Float64bits(number), nil
	case math.Abs(number) > math.MaxFloat32 && !math.IsInf(number, 0):
		return 0, fmt.Errorf("%v does not fit a float of 4 bytes", number)
	}
	return uint64(math.Float32bits(float32(number))), nil
}

func (a Attribute) integerBits(v reflect.Value) (uint64, error) {
	least, most := int64(0), uint64(math.MaxUint64)>>(64-8*a.Size)
	if a.Format == Signed {
		most >>= 1
		least = -int64(most) - 1
	}
	switch {
	case v.CanUint() && v.Uint() <= most:
		return v.Uint(), nil
	case v.CanInt() && v.Int() >= least && uint64(max(v.Int(), 0)) <= most:
		return uint64(v.Int()), nil
	}
	return 0, fmt.Errorf("%d does not fit; the parameter holds %d to %d", v.Interface(), least, most)
}

// Decode is the reverse of [Attribute.Encode]. It returns an int64, a uint64 only past
// the range of that, a float64, a string, or for a list a []any.
func (a Attribute) Decode(data []byte) (any, error) {
	if !a.List {
		if len(data) != a.Size {
			return nil, fmt.Errorf("the value has %d bytes, but its attribute says %d", len(data), a.Size)
		}
		return a.entry(data), nil
	}
	if len(data) < ListHeaderSize || int(le.Uint16(data)) != len(data)-ListHeaderSize || (len(data)-ListHeaderSize)%a.Size != 0 {
		return nil, fmt.Errorf("%d bytes are no whole list with its two lengths", len(data))
	}
	if data = data[ListHeaderSize:]; a.Format == Text {
		return string(data), nil
	}
	list := make([]any, len(data)/a.Size)
	for i := range list {
		list[i] = a.entry(data[i*a.Size:])
	}
	return list, nil
}

func (a Attribute) entry(data []byte) any {
	switch word := a.load(data); {
	case a.Format == IDNs:
		return IDN(word).String()
	case a.Format == Float:
		return a.float(word)
	case a.Format != Signed && word > math.MaxInt64:
		return word
	default:
		return int64(word)
	}
}

// load widens the first entry of data to 64 bits, with its sign.
func (a Attribute) load(data []byte) uint64 {
	var wide [8]byte
	copy(wide[:], data[:a.Size])
	word, unused := le.Uint64(wide[:]), 64-8*a.Size
	if a.Format == Signed {
		return uint64(int64(word<<unused) >> unused)
	}
	return word
}

func (a Attribute) float(word uint64) float64 {
	if a.Size == 8 {
		return math.Float64frombits(word)
	}
	return float64(math.Float32frombits(uint32(word)))
}

// Less reports whether the first entry of x is below that of y. Neither has a list header.
func (a Attribute) Less(x, y []byte) bool {
	switch a.Format {
	case Float:
		return a.float(a.load(x)) < a.float(a.load(y))
	case Signed:
		return int64(a.load(x)) < int64(a.load(y))
	}
	return a.load(x) < a.load(y)
}

// IsNaN reports whether the first entry of data is a float that is not a number.
func (a Attribute) IsNaN(data []byte) bool {
	return a.Format == Float && math.IsNaN(a.float(a.load(data)))
}
