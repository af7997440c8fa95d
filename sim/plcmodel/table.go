package plcmodel

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"
)

// ValueError is one bad entry of the table given to [ParseValues].
type ValueError struct {
	// Path holds the keys as they stood in the table, outermost first. It ends
	// with "type", "value", "length" or an unknown key if the fault lies there.
	Path []string
	Err  error
}

func (e *ValueError) Error() string { return quote(strings.Join(e.Path, ".")) + ": " + e.Err.Error() }

// Unwrap returns Err.
func (e *ValueError) Unwrap() error { return e.Err }

// ParseValues encodes a table of addresses and values, as go-toml decodes it or
// encoding/json does with UseNumber:
//
//	"DB1.DBW0" = 1234        # WORD; INT if negative
//	DB1.DBD4 = 21.5          # REAL; a bare key arrives as nested tables
//	M10.3 = true
//	MB20 = [1, 2, 3]
//	C5 = 123
//	T3 = "2.5s"
//	DB1.DBB10 = { type = "STRING", value = "hi", length = 20 }
//
// Text is a STRING on a byte address, and elsewhere read as by [ParseValue].
//
// The values come longest first, then by address, so in [CPU.Set] a bit refines
// the byte array around it. The error joins a [*ValueError] for every bad entry.
// The good ones are returned even then, so that a caller can check them too.
func ParseValues(table map[string]any) ([]Value, error) {
	r := tableReader{seen: map[Address]string{}}
	r.walk(nil, table)
	slices.SortStableFunc(r.values, func(a, b Value) int {
		x, y := a.Address.span(len(a.Data)), b.Address.span(len(b.Data))
		return cmp.Or((y.end-y.first)-(x.end-x.first), x.compare(y))
	})
	return r.values, errors.Join(r.errs...)
}

type tableReader struct {
	values []Value
	errs   []error
	seen   map[Address]string // how each address was first spelled
}

// maxKeys is the depth of the longest bare key: DB1.DBX0.3.
const maxKeys = 3

var explicitKeys = []string{"type", "value", "length"}

func (r *tableReader) walk(outer []string, table map[string]any) {
	for _, key := range slices.Sorted(maps.Keys(table)) {
		path := append(slices.Clone(outer), key)
		if inner, ok := table[key].(map[string]any); ok && continuesAddress(path, inner) {
			r.walk(path, inner)
		} else {
			r.entry(path, table[key])
		}
	}
}

// continuesAddress tells the rest of a dotted key from the explicit form of a value.
func continuesAddress(path []string, inner map[string]any) bool {
	if len(inner) == 0 || len(path) >= maxKeys {
		return false
	}
	onlyNumbers := true
	for key := range inner {
		if slices.Contains(explicitKeys, key) {
			return false
		}
		onlyNumbers = onlyNumbers && strings.Trim(key, "0123456789") == ""
	}
	// MW10.3 deserves the advice of ParseAddress, not `unknown key "3"`.
	_, err := parseAddress(strings.Join(path, "."))
	return err != nil || onlyNumbers
}

func (r *tableReader) fail(err error, path []string, inner ...string) {
	r.errs = append(r.errs, &ValueError{Path: slices.Concat(path, inner), Err: err})
}

func (r *tableReader) entry(path []string, raw any) {
	spelling := strings.Join(path, ".")
	addr, err := ParseAddress(spelling)
	if err != nil {
		r.fail(err, path)
		return
	}
	if first, twice := r.seen[addr]; twice {
		r.fail(fmt.Errorf("%v is given twice, also as %s", addr, quote(first)), path)
		return
	}
	r.seen[addr] = spelling

	var data []byte
	if form, ok := raw.(map[string]any); ok {
		var key []string
		if data, key, err = encodeExplicit(addr, form); err != nil {
			r.fail(err, path, key...)
			return
		}
	} else if data, err = encodeDecoded(addr, Natural, raw); err != nil {
		r.fail(err, path)
		return
	}
	r.values = append(r.values, Value{Address: addr, Data: data, Path: path})
}

// encodeExplicit reads { type, value, length }. With an error comes the key at fault, if one is.
func encodeExplicit(addr Address, form map[string]any) (data []byte, at []string, err error) {
	for _, key := range slices.Sorted(maps.Keys(form)) {
		if !slices.Contains(explicitKeys, key) {
			return nil, []string{key}, fmt.Errorf("unknown key %s; use %s", quote(key), oneOf(explicitKeys))
		}
	}
	t, err := explicitType(addr, form)
	if err != nil {
		return nil, []string{"type"}, err
	}
	raw, ok := form["value"]
	if !ok {
		return nil, nil, errors.New(`the key "value" is missing, as in { type = "INT", value = 5 }`)
	}
	if data, err = encodeDecoded(addr, t, raw); err != nil {
		return nil, []string{"value"}, err
	}
	if length, ok := form["length"]; ok {
		if data, err = encodeWithLength(addr, t, raw, length); err != nil {
			return nil, []string{"length"}, err
		}
	}
	return data, nil, nil
}

func explicitType(addr Address, form map[string]any) (Type, error) {
	raw, given := form["type"]
	name, isText := raw.(string)
	if given && !isText {
		return 0, errors.New(`the type is a name in quotes, such as "INT"`)
	}
	t, err := ParseType(name)
	if err != nil || t == Natural {
		return t, err
	}
	return t, t.suits(addr)
}

func encodeWithLength(addr Address, t Type, raw, length any) ([]byte, error) {
	text, isText := raw.(string)
	if !isText || addr.width() != WidthByte || t != STRING && t != Natural {
		return nil, errors.New("only a STRING has a length")
	}
	capacity, ok := wholeNumber(length, maxStringLength)
	if !ok {
		return nil, fmt.Errorf("the length of a STRING is a whole number from 0 to %d", maxStringLength)
	}
	return encodeString(text, capacity)
}

func encodeDecoded(addr Address, t Type, raw any) ([]byte, error) {
	literal, err := toLiteral(raw)
	if err != nil {
		return nil, err
	}
	return encode(addr, t, literal)
}

// toLiteral also takes the Go types that a table written in code would hold.
func toLiteral(raw any) (any, error) {
	switch v := raw.(type) {
	case bool, string, time.Duration:
		return v, nil
	case json.Number:
		return parseLiteral(v.String())
	}
	switch v := reflect.ValueOf(raw); {
	case v.CanInt():
		return integer(v.Int()), nil
	case v.CanUint():
		return integer(v.Uint()), nil
	case v.CanFloat():
		return fraction(v.Float()), nil
	case v.Kind() == reflect.Slice:
		return toBytes(v)
	}
	return nil, errors.New("a value is true, false, a number, text in quotes or an array of bytes")
}

func toBytes(array reflect.Value) ([]byte, error) {
	data := make([]byte, array.Len())
	for i := range data {
		n, ok := wholeNumber(array.Index(i).Interface(), 0xFF)
		if !ok {
			return nil, fmt.Errorf("item %d of the array is not a byte, a whole number from 0 to 255", i+1)
		}
		data[i] = byte(n)
	}
	return data, nil
}

func wholeNumber(raw any, most integer) (int, bool) {
	literal, err := toLiteral(raw)
	n, ok := literal.(integer)
	if err != nil || !ok || n < 0 || n > most {
		return 0, false
	}
	return int(n), true
}
