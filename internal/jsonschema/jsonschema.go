// Package jsonschema describes Go types as JSON Schema: the tables of a scenario by
// their toml tags, and what the control API answers by its json tags.
package jsonschema

import (
	"encoding"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

// Schema is ready for encoding/json.
type Schema = map[string]any

const durationPattern = `^\s*(0|([0-9]*\.?[0-9]+\s*(ns|us|µs|ms|s|m|h)\s*)+)$`

// Table describes a struct with toml tags, in the spelling that the docs use. The
// loader also takes other letter cases, and checks much that a schema cannot.
func Table(t reflect.Type) Schema {
	properties := Schema{}
	for _, f := range tomlfile.Fields(t) {
		properties[f.Key] = key(f, f.Type)
	}
	return Schema{"type": "object", "properties": properties, "additionalProperties": false}
}

func key(f tomlfile.Field, t reflect.Type) Schema {
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return key(f, t.Elem())
	case t == reflect.TypeFor[time.Duration]():
		return Schema{"type": "string", "pattern": durationPattern, "description": `A duration, such as "250ms".`}
	case kind == reflect.Struct:
		return Table(t)
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Struct:
		return Schema{"anyOf": []Schema{{"type": "array", "items": Table(t.Elem())}, Table(t.Elem())}}
	case kind == reflect.Slice, kind == reflect.Array:
		return Schema{"type": "array", "items": key(f, t.Elem())}
	case kind == reflect.Map:
		return Schema{"type": "object", "additionalProperties": key(f, t.Elem())}
	}
	return scalar(f, t)
}

func scalar(f tomlfile.Field, t reflect.Type) Schema {
	s := plain(t)
	if f.Accept == "integer" {
		s["type"] = []string{"string", "integer"}
	}
	var words []any
	for _, word := range f.OneOf {
		number, err := strconv.Atoi(word)
		if t.Kind() == reflect.String {
			words = append(words, word)
		}
		if err == nil && s["type"] != "string" {
			words = append(words, number)
		}
	}
	if words != nil {
		s["enum"] = words
	}
	for name, limit := range map[string]string{"minimum": f.Min, "maximum": f.Max} {
		if number, err := strconv.ParseFloat(limit, 64); err == nil {
			s[name] = number
		}
	}
	return s
}

func plain(t reflect.Type) Schema {
	switch zero := reflect.Zero(t); {
	case t.Kind() == reflect.String:
		return Schema{"type": "string"}
	case t.Kind() == reflect.Bool:
		return Schema{"type": "boolean"}
	case zero.CanInt():
		return Schema{"type": "integer"}
	case zero.CanUint():
		return Schema{"type": "integer", "minimum": 0, "maximum": ^uint64(0) >> (64 - t.Bits())}
	case zero.CanFloat():
		return Schema{"type": "number"}
	}
	return Schema{}
}

// JSON describes what encoding/json makes of a type.
func JSON(t reflect.Type) Schema {
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return JSON(t.Elem())
	case t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return Schema{"type": "string"}
	case kind == reflect.Slice, kind == reflect.Array:
		return Schema{"type": "array", "items": JSON(t.Elem())}
	case kind == reflect.Map:
		return Schema{"type": "object", "additionalProperties": JSON(t.Elem())}
	case kind != reflect.Struct:
		return plain(t)
	}
	properties, required := Schema{}, []string{}
	for _, f := range reflect.VisibleFields(t) {
		if name, options, _ := strings.Cut(f.Tag.Get("json"), ","); name != "" && name != "-" {
			if properties[name] = JSON(f.Type); options == "" {
				required = append(required, name)
			}
		}
	}
	return Schema{"type": "object", "properties": properties, "required": required}
}
