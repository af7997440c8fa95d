package plcmodel

import (
	"errors"
	"fmt"
	"strings"
	"time"
)

// Value is encoded and ready for [CPU.Set].
type Value struct {
	Address Address
	// Data may be longer than the address is wide. For a bit it is {0} or {1}.
	Data []byte
	// Path is set by [ParseValues]: the keys that led to the value, outermost first.
	Path []string
}

// ParseValue reads a word from a command line as a value of type t at addr:
//
//	BOOL            true, false, 1, 0, on, off
//	integer types   1234, -5, 0x1F, 16#1F, W#16#1F, 2#1010, L#-5
//	REAL            21.5, 1e-3, NaN, Inf
//	COUNTER         12, C#12
//	S5TIME          2.5s, S5T#2S500MS
//	STRING          the text itself, which also sets the maximum length
//	BYTES           hex: "01 02 ff", "0102FF"
//
// With [Natural], the address and the look of the text choose the type. On a
// byte address, text that does not start like a number is then a STRING.
func ParseValue(addr Address, t Type, text string) (Value, error) {
	var literal any = text
	if t == Natural && addr.width() == WidthByte && startsLikeNumber(text) {
		var err error
		if literal, err = parseLiteral(text); err != nil {
			return Value{}, fmt.Errorf("%w; for text give type STRING, for hex bytes type BYTES", err)
		}
	}
	data, err := encode(addr, t, literal)
	if err != nil {
		return Value{}, err
	}
	return Value{Address: addr, Data: data}, nil
}

// A literal is a value before it has a type in the PLC: one of these, or a bool,
// a time.Duration, a string or a []byte.
type (
	integer  float64 // exact within the range of every type
	fraction float64
	count    float64 // written C#12
)

// encode turns a literal into the bytes of type t at addr.
func encode(addr Address, t Type, literal any) ([]byte, error) {
	if t != Natural {
		if err := t.suits(addr); err != nil {
			return nil, err
		}
	}
	if text, ok := literal.(string); ok {
		var err error
		if literal, err = interpret(addr, t, text); err != nil {
			return nil, err
		}
	}
	if t == Natural {
		var err error
		if t, err = chooseType(addr, literal); err != nil {
			return nil, err
		}
	}
	return encodeAs(addr, t, literal)
}

// interpret reads text as the literal that t, or else addr, calls for.
func interpret(addr Address, t Type, text string) (any, error) {
	if t == STRING || t == Natural && addr.width() == WidthByte {
		return text, nil
	}
	if t == BYTES {
		return parseHexBytes(text)
	}
	literal, err := parseLiteral(text)
	if !errors.Is(err, errNoLiteral) {
		return literal, err
	}
	if t == Natural {
		t = addr.naturalType()
	}
	return nil, mismatch(t, text)
}

func chooseType(addr Address, literal any) (Type, error) {
	t := addr.naturalType()
	if addr.IsBit() {
		return t, nil
	}
	switch v := literal.(type) {
	case []byte:
		// On a wider address, nobody could tell whether [1, 2] means bytes or words.
		if addr.width() != WidthByte {
			return 0, arrayNeedsByteAddress(addr)
		}
		return BYTES, nil
	case string:
		return STRING, nil
	case integer:
		if v < 0 {
			t = t.signed()
		}
	}
	if !addr.Area.holdsWords() {
		t = spelledType(literal, t)
	}
	return t, t.suits(addr)
}

func arrayNeedsByteAddress(addr Address) error {
	if addr.Area.holdsWords() {
		return mismatch(addr.naturalType(), []byte{})
	}
	return fmt.Errorf("an array holds bytes, and %v is %s; did you mean %v?", addr, addr.noun(), addr.Location)
}

// spelledType is the type that a literal shows by itself, if it shows one.
func spelledType(literal any, otherwise Type) Type {
	switch literal.(type) {
	case bool:
		return BOOL
	case fraction:
		return REAL
	case count:
		return COUNTER
	case time.Duration:
		return S5TIME
	}
	return otherwise
}

func encodeAs(addr Address, t Type, literal any) ([]byte, error) {
	if spelledType(literal, t) != t {
		return nil, mismatch(t, literal)
	}
	switch v := literal.(type) {
	case bool:
		if v {
			return []byte{1}, nil
		}
		return []byte{0}, nil
	case fraction:
		return encodeNumber(addr, t, float64(v))
	case count:
		return encodeNumber(addr, t, float64(v))
	case time.Duration:
		return encodeTime(v)
	case integer:
		if t == S5TIME && v == 0 {
			return encodeTime(0)
		}
		if t != S5TIME && t != STRING && t != BYTES {
			return encodeNumber(addr, t, float64(v))
		}
	case string:
		return encodeString(v, fitText)
	case []byte:
		if t == BYTES {
			return v, checkBytes(addr, v)
		}
	}
	return nil, mismatch(t, literal)
}

func encodeNumber(addr Address, t Type, n float64) ([]byte, error) {
	if err := t.holds(n); err != nil {
		return nil, err
	}
	data := make([]byte, addr.Size())
	cell{bytes: data, typ: t}.put(n)
	return data, nil
}

func encodeTime(d time.Duration) ([]byte, error) {
	t, err := newS5Time(d)
	if err != nil {
		return nil, err
	}
	data := make([]byte, 2)
	t.put(data)
	return data, nil
}

func checkBytes(addr Address, data []byte) error {
	switch {
	case len(data) == 0:
		return errors.New("there are no bytes to write")
	case len(data)%addr.Area.ElementSize() != 0:
		return fmt.Errorf("%s takes 2 bytes, so their number must be even, not %d", addr.noun(), len(data))
	}
	return nil
}

// mismatch explains that a literal is the wrong sort of thing for t.
func mismatch(t Type, literal any) error {
	want := "a whole number such as 12 or 16#0C"
	switch t {
	case BOOL:
		want = "true or false"
	case REAL:
		want = "a number such as 21.5"
	case STRING:
		want = "text in quotes"
	case BYTES:
		want = `an array such as [1, 2, 255] or hex such as "01 02 FF"`
	case S5TIME:
		want = `a time with its unit, such as "2.5s" or "S5T#2S500MS"`
	}
	return fmt.Errorf("type %v takes %s, not %s", t, want, describe(literal))
}

func describe(literal any) string {
	switch v := literal.(type) {
	case string:
		return quote(strings.TrimSpace(v))
	case []byte:
		return "an array"
	case integer:
		return formatNumber(float64(v))
	case count:
		return "C#" + formatNumber(float64(v))
	case fraction:
		return formatReal(float64(v))
	}
	return fmt.Sprint(literal)
}
