package tomlfile

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// A table that would be wider than this in one line gets a header of its own.
const inlineWidth = 100

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

// Format writes a tagged struct as a person would: keys in the order of the fields,
// none that is at its zero value, and small tables in one line.
func Format(v any) string {
	var text strings.Builder
	writeTable(&text, nil, reflect.ValueOf(v))
	return strings.TrimLeft(text.String(), "\n")
}

type pair struct {
	key   string
	value reflect.Value
}

func resolved(v reflect.Value) reflect.Value {
	for v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	return v
}

func isTable(v reflect.Value) bool { return v.Kind() == reflect.Struct || v.Kind() == reflect.Map }

func pairsOf(v reflect.Value) (pairs []pair) {
	if v = resolved(v); v.Kind() == reflect.Struct {
		for _, f := range Fields(v.Type()) {
			if field := v.FieldByIndex(f.Index); !field.IsZero() {
				pairs = append(pairs, pair{f.Key, resolved(field)})
			}
		}
		return pairs
	}
	for key, value := range v.Seq2() {
		pairs = append(pairs, pair{fmt.Sprint(key), resolved(value)})
	}
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Compare(natural(a.key), natural(b.key)) })
	return pairs
}

var number = regexp.MustCompile(`\d+`)

// natural sorts DB2 before DB10.
func natural(key string) string {
	return number.ReplaceAllStringFunc(key, func(digits string) string { return fmt.Sprintf("%020s", digits) })
}

func writeTable(text *strings.Builder, header []string, v reflect.Value) {
	var below []pair
	for _, p := range pairsOf(v) {
		if p.value.Kind() == reflect.Slice && p.value.Type().Elem().Kind() == reflect.Struct {
			below = append(below, p)
		} else if line := formatKey(p.key) + " = " + formatValue(p.value); isTable(p.value) && len(line) > inlineWidth && resolved(v).Kind() == reflect.Struct {
			below = append(below, p)
		} else {
			text.WriteString(line + "\n")
		}
	}
	for _, p := range below {
		name := append(slices.Clone(header), formatKey(p.key))
		if isTable(p.value) {
			fmt.Fprintf(text, "\n[%s]\n", strings.Join(name, "."))
			writeTable(text, name, p.value)
			continue
		}
		for i := range p.value.Len() {
			fmt.Fprintf(text, "\n[[%s]]\n", strings.Join(name, "."))
			writeTable(text, name, p.value.Index(i))
		}
	}
}

func formatKey(key string) string {
	if bareKey.MatchString(key) {
		return key
	}
	return formatText(key)
}

func formatValue(v reflect.Value) string {
	var parts []string
	switch v = resolved(v); {
	case isTable(v):
		for _, p := range pairsOf(v) {
			parts = append(parts, formatKey(p.key)+" = "+formatValue(p.value))
		}
		return "{ " + strings.Join(parts, ", ") + " }"
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, formatValue(v.Index(i)))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case isDuration(v.Type()):
		return formatText(time.Duration(v.Int()).String())
	case v.Kind() == reflect.String:
		return formatText(v.String())
	case v.CanFloat():
		return formatFloat(v.Float())
	}
	return fmt.Sprint(v)
}

// formatFloat keeps the point, which is what makes a number a float.
func formatFloat(f float64) string {
	text := strings.ToLower(strconv.FormatFloat(f, 'g', -1, 64))
	if !math.IsInf(f, 0) && !math.IsNaN(f) && !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

func formatText(s string) string {
	var text strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			text.WriteString(`\` + string(r))
		case unicode.IsPrint(r):
			text.WriteRune(r)
		default:
			fmt.Fprintf(&text, `\U%08X`, r)
		}
	}
	return `"` + text.String() + `"`
}
