package tomlfile

import (
	"fmt"
	"reflect"
	"time"
)

// ToMap is the reverse of [FromMap] and [Document.Decode]: it returns the keys of a
// tagged struct that are not at their zero value, ready for encoding/json.
func ToMap(v any) map[string]any {
	tree, _ := plain(reflect.ValueOf(v)).(map[string]any)
	return tree
}

func plain(v reflect.Value) any {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return plain(v.Elem())
	case reflect.Struct:
		tree := map[string]any{}
		for _, f := range Fields(v.Type()) {
			if field := v.FieldByIndex(f.Index); !field.IsZero() {
				tree[f.Key] = plain(field)
			}
		}
		return tree
	case reflect.Map:
		tree := map[string]any{}
		for key, value := range v.Seq2() {
			tree[fmt.Sprint(key)] = plain(value)
		}
		return tree
	case reflect.Slice:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = plain(v.Index(i))
		}
		return list
	}
	if isDuration(v.Type()) {
		return time.Duration(v.Int()).String()
	}
	return v.Interface()
}

// DecodeMap fills the struct that v points to from a tree, as [FromMap] takes it.
func DecodeMap(tree map[string]any, v any) error {
	document, err := FromMap(tree)
	if err != nil {
		return err
	}
	return document.Decode(v)
}
