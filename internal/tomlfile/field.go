package tomlfile

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Field is one key of a table, as the tags of its struct describe it.
type Field struct {
	Key  string
	Type reflect.Type
	// Index is the argument for [reflect.Value.FieldByIndex].
	Index []int
	// Min and Max are as written in the tags, or empty.
	Min, Max string
	OneOf    []string
	Accept   string
	// MaxLen is the most entries of a list, or 0 for any number.
	MaxLen int
}

// Fields lists the keys of a struct type, in the order of their declaration.
func Fields(t reflect.Type) []Field { return slices.Clone(fieldsOf(t)) }

// knownFields saves reading the tags again for each table of a long list.
var knownFields sync.Map

// fieldsOf returns a list that must not be changed.
func fieldsOf(t reflect.Type) []Field {
	fields, known := knownFields.Load(t)
	if !known {
		fields, _ = knownFields.LoadOrStore(t, readFields(t))
	}
	return fields.([]Field)
}

func readFields(t reflect.Type) []Field {
	var fields []Field
	for _, f := range reflect.VisibleFields(t) {
		key, _, _ := strings.Cut(f.Tag.Get("toml"), ",")
		if key == "" || key == "-" || !f.IsExported() {
			continue
		}
		maxLen, _ := strconv.Atoi(f.Tag.Get("maxlen"))
		fields = append(fields, Field{
			Key: key, Type: f.Type, Index: f.Index,
			Min: f.Tag.Get("min"), Max: f.Tag.Get("max"), MaxLen: maxLen,
			OneOf: strings.Fields(f.Tag.Get("oneof")), Accept: f.Tag.Get("accept"),
		})
	}
	return fields
}

// Table returns the struct type of the table or tables that the field holds,
// or nil if it holds something else.
func (f Field) Table() reflect.Type {
	t := f.Type
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	return t
}

func isDuration(t reflect.Type) bool { return t == reflect.TypeFor[time.Duration]() }

// subject is what a message calls the value at a path: the field's key, and
// whatever leads from there into a list or map.
func (f Field) subject(at Path) string {
	for i := len(at) - 1; i >= 0; i-- {
		if at[i] == f.Key {
			return at[i:].String()
		}
	}
	return f.Key
}
