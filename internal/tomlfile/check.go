package tomlfile

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

const notANumber = "is nan, which is not a number"

// Check holds the struct that v points to to its tags, and respells its oneof
// words as the tags do. A field at its zero value counts as left out; what a
// pointer, slice or map holds is always checked. The error is an [*Error].
func Check(v any) error {
	r := NewReport(nil)
	r.Check(v)
	return r.Err()
}

// Check is the function [Check], adding to this report.
func (r *Report) Check(v any) {
	checker{r}.value(reflect.ValueOf(v).Elem(), Field{}, nil)
}

type checker struct {
	*Report
}

func (c checker) value(v reflect.Value, f Field, at Path) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			c.value(v.Elem(), f, at)
		}
	case reflect.Struct:
		for _, inner := range fieldsOf(v.Type()) {
			if field := v.FieldByIndex(inner.Index); !field.IsZero() {
				c.value(field, inner, at.With(inner.Key))
			}
		}
	case reflect.Slice:
		if f.MaxLen > 0 && v.Len() > f.MaxLen {
			c.tooMany(v.Len(), f, at)
			return
		}
		for i := range v.Len() {
			c.value(v.Index(i), f, at.With(i))
		}
	case reflect.Map:
		c.mapping(v, f, at)
	default:
		if complaint := f.enforce(v); complaint != "" {
			c.Addf(at, "%s %s", f.subject(at), complaint)
		}
	}
}

func (c checker) mapping(m reflect.Value, f Field, at Path) {
	if m.Type().Elem().Kind() == reflect.Interface {
		return
	}
	keys := m.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int {
		if a.CanInt() {
			return cmp.Compare(a.Int(), b.Int())
		}
		return cmp.Compare(a.String(), b.String())
	})
	for _, key := range keys {
		elem := reflect.New(m.Type().Elem()).Elem()
		elem.Set(m.MapIndex(key))
		c.value(elem, f, at.With(fmt.Sprint(key)))
		// Others may be reading the map, so it is written only if a word changed.
		if !reflect.DeepEqual(elem.Interface(), m.MapIndex(key).Interface()) {
			m.SetMapIndex(key, elem)
		}
	}
}

func (r *Report) tooMany(n int, f Field, at Path) {
	r.Addf(at.With(f.MaxLen), "%s has %d entries; the limit is %d", f.subject(at), n, f.MaxLen)
	r.markFailed(at)
}

// enforce returns "", or a complaint about v that follows the name of the key.
func (f Field) enforce(v reflect.Value) string {
	var number float64
	switch {
	case v.Kind() == reflect.String:
		return f.respell(v)
	case v.CanInt():
		number = float64(v.Int())
	case v.CanUint():
		number = float64(v.Uint())
	case v.CanFloat():
		number = v.Float()
	default:
		return ""
	}
	if math.IsNaN(number) {
		return notANumber
	}
	if f.Min != "" && number < bound(f.Min, v.Type()) ||
		f.Max != "" && number > bound(f.Max, v.Type()) ||
		len(f.OneOf) > 0 && !slices.Contains(f.OneOf, strconv.FormatFloat(number, 'f', -1, 64)) {
		return fmt.Sprintf("is %v; it must be %s", v, f.allowed(v.Type()))
	}
	return ""
}

func (f Field) respell(v reflect.Value) string {
	if len(f.OneOf) == 0 {
		return ""
	}
	for _, word := range f.OneOf {
		if strings.EqualFold(word, strings.TrimSpace(v.String())) {
			if word != v.String() {
				v.SetString(word)
			}
			return ""
		}
	}
	complaint := fmt.Sprintf("is %s; it must be %s", Quote(v.String()), f.allowed(v.Type()))
	if word := Suggest(v.String(), f.OneOf); word != "" {
		complaint += fmt.Sprintf("; did you mean %q?", word)
	}
	return complaint
}

// bound reads a min or max tag. A bad one is a mistake in the program.
func bound(tag string, t reflect.Type) float64 {
	if d, err := time.ParseDuration(tag); err == nil && isDuration(t) {
		return float64(d)
	}
	number, err := strconv.ParseFloat(tag, 64)
	if err != nil || isDuration(t) {
		panic(fmt.Sprintf("tomlfile: %q is no limit for a %v", tag, t))
	}
	return number
}

// allowed puts the values that the field takes into words.
func (f Field) allowed(t reflect.Type) string {
	if len(f.OneOf) > 0 {
		words := slices.Clone(f.OneOf)
		for i := 0; i < len(words) && t.Kind() == reflect.String; i++ {
			words[i] = strconv.Quote(words[i])
		}
		return Or(words)
	}
	least, most := f.Min, f.Max
	switch zero := reflect.Zero(t); {
	case zero.CanUint():
		least = cmp.Or(least, "0")
		most = cmp.Or(most, fmt.Sprint(uint64(math.MaxUint64)>>(64-t.Bits())))
	case zero.CanInt() && t.Bits() < 64:
		least = cmp.Or(least, fmt.Sprint(int64(math.MinInt64)>>(64-t.Bits())))
		most = cmp.Or(most, fmt.Sprint(int64(math.MaxInt64)>>(64-t.Bits())))
	}
	switch {
	case most == "":
		return "at least " + least
	case least == "":
		return "at most " + most
	}
	return least + " to " + most
}
