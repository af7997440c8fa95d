package tomlfile

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// Assign puts text from a command line or a URL into tree, under a dotted key of the
// struct type t. The key's type says whether the text is taken as it stands or as a
// TOML value. An unknown key is put in too, for the decoder to complain about.
func Assign(tree map[string]any, t reflect.Type, dotted, text string) error {
	key, rest, nested := strings.Cut(dotted, ".")
	var field Field
	if t != nil {
		fields := Fields(t)
		if i := slices.IndexFunc(fields, func(f Field) bool { return strings.EqualFold(f.Key, key) }); i >= 0 {
			field = fields[i]
		}
	}
	if !nested {
		if _, twice := tree[key]; twice {
			return fmt.Errorf("%s is given twice", Quote(key))
		}
		tree[key] = valueOf(field.Type, text)
		return nil
	}
	inner, isTable := tree[key].(map[string]any)
	if !isTable {
		if tree[key] != nil {
			return fmt.Errorf("%s is given twice", Quote(key))
		}
		inner = map[string]any{}
		tree[key] = inner
	}
	if field.Type == nil || field.Type.Kind() != reflect.Map {
		return Assign(inner, tableOf(field), rest, text)
	}
	inner[rest] = valueOf(field.Type.Elem(), text) // a map's key keeps its dots
	return nil
}

func tableOf(f Field) reflect.Type {
	if f.Type == nil {
		return nil
	}
	return f.Table()
}

func valueOf(t reflect.Type, text string) any {
	for t != nil && t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t != nil && (t.Kind() == reflect.String || isDuration(t)) || strings.Contains(text, "#") {
		return text // 16#1F is a number to STEP 7, and a comment to TOML
	}
	var parsed map[string]any
	if err := toml.Unmarshal([]byte("v = "+text), &parsed); err != nil || len(parsed) != 1 {
		return text
	}
	return parsed["v"]
}
