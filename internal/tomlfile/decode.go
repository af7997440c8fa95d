package tomlfile

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Decode fills the struct that v points to. Fields whose key is missing stay as
// they are. The error is an [*Error].
func (d *Document) Decode(v any) error {
	r := NewReport(d)
	r.Decode(v)
	return r.Err()
}

// Decode is [Document.Decode] for the report's document. It fills what it can,
// so that a validator can go on and add to the same report.
func (r *Report) Decode(v any) {
	target := reflect.ValueOf(v).Elem()
	d := decoder{Report: r, root: target.Type()}
	d.value(r.doc.root, target, Field{}, nil)
}

type decoder struct {
	*Report
	root reflect.Type
}

// value stores n in v and reports whether it did. A table or list counts as
// stored even if some of its entries were refused.
func (d decoder) value(n *node, v reflect.Value, f Field, at Path) bool {
	if d.Full() {
		return false
	}
	switch v.Kind() {
	case reflect.Pointer:
		p := reflect.New(v.Type().Elem())
		if !v.IsNil() {
			p.Elem().Set(v.Elem())
		}
		if !d.value(n, p.Elem(), f, at) {
			return false
		}
		v.Set(p)
		return true
	case reflect.Interface:
		v.Set(reflect.ValueOf(n.plain()))
		d.refuseNaN(n, f, at)
		return true
	case reflect.Struct, reflect.Map:
		return d.table(n, v, f, at)
	case reflect.Slice:
		return d.list(n, v, f, at)
	}
	return d.scalar(n, v, f, at)
}

func (d decoder) table(n *node, v reflect.Value, f Field, at Path) bool {
	t, ok := n.asTable()
	switch {
	case !ok && n.origin == listHeader:
		d.Addf(at, "there can be only one %s table here; join them", f.subject(at))
	case !ok:
		d.Addf(at, "%s must be a table such as { %s = ... }, not %s", f.subject(at), d.sampleKey(v.Type()), describe(n.value))
	case v.Kind() == reflect.Struct:
		d.structure(t, v, at)
	default:
		d.mapping(t, v, f, at)
	}
	return ok
}

func (d decoder) sampleKey(t reflect.Type) string {
	switch {
	case t.Kind() == reflect.Struct && len(fieldsOf(t)) > 0:
		return fieldsOf(t)[0].Key
	case t.Kind() == reflect.Map && t.Key().Kind() == reflect.Int:
		return "1"
	}
	return "key"
}

func (d decoder) structure(t *table, v reflect.Value, at Path) {
	fields := fieldsOf(v.Type())
	spelled := make([]string, len(fields))
	var unknown []string
	for _, key := range t.keys {
		i := slices.IndexFunc(fields, func(f Field) bool { return strings.EqualFold(f.Key, key) })
		switch {
		case i < 0:
			unknown = append(unknown, key)
		case spelled[i] != "":
			d.Addf(at.With(key), "%s and %s are the same key; remove one of the two", Quote(spelled[i]), Quote(key))
		default:
			spelled[i] = key
			d.value(t.entries[key], v.FieldByIndex(fields[i].Index), fields[i], at.With(fields[i].Key))
		}
	}
	for _, key := range unknown {
		if d.Full() {
			return
		}
		advice, meant := d.adviseOn(key, v.Type())
		d.Addf(at.With(key), "unknown key %s; %s", Quote(key), advice)
		if meant != "" && t.find(meant) == nil {
			d.markFailed(at.With(meant))
		}
	}
}

func (d decoder) mapping(t *table, v reflect.Value, f Field, at Path) {
	m := reflect.MakeMapWithSize(v.Type(), len(t.keys))
	for _, text := range t.keys {
		entry := at.With(text)
		key, ok := d.mapKey(text, v.Type().Key(), f, entry)
		if ok && m.MapIndex(key).IsValid() {
			d.Addf(entry, "%s has the key %v twice; remove one of the two", f.subject(at), key)
			continue
		}
		if elem := reflect.New(v.Type().Elem()).Elem(); ok && d.value(t.entries[text], elem, f, entry) {
			m.SetMapIndex(key, elem)
		}
	}
	v.Set(m)
}

func (d decoder) mapKey(text string, t reflect.Type, f Field, at Path) (reflect.Value, bool) {
	if t.Kind() == reflect.String {
		return reflect.ValueOf(text).Convert(t), true
	}
	number, err := strconv.Atoi(text)
	if err == nil {
		return reflect.ValueOf(number).Convert(t), true
	}
	advice := ""
	if number, err := strconv.Atoi(strings.TrimLeftFunc(text, func(r rune) bool { return r < '0' || r > '9' })); err == nil {
		advice = fmt.Sprintf("; did you mean %d?", number)
	}
	d.Addf(at, "the keys of %s are whole numbers, and %s is not%s", f.Key, Quote(text), advice)
	return reflect.Value{}, false
}

func (d decoder) list(n *node, v reflect.Value, f Field, at Path) bool {
	items, ok := n.asList()
	_, single := n.value.(*table)
	switch {
	case !ok && f.Table() != nil:
		d.Addf(at, "%s must be a table, not %s; start each one with the header [[%s]]", f.subject(at), describe(n.value), headerOf(at))
		return false
	case !ok || single && f.Table() == nil:
		d.Addf(at, "%s must be a list in square brackets, not %s", f.subject(at), describe(n.value))
		return false
	case f.MaxLen > 0 && len(items) > f.MaxLen:
		d.tooMany(len(items), f, at)
		return false
	}
	// The list grows as it is filled: a long one of mistakes ends early.
	v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	for i := 0; i < len(items) && !d.Full(); i++ {
		v.Grow(1)
		v.SetLen(i + 1)
		d.value(items[i], v.Index(i), f, at.With(i))
	}
	return true
}

// headerOf gives the keys of a path as they stand in a header.
func headerOf(at Path) string {
	return slices.DeleteFunc(slices.Clone(at), func(step any) bool {
		_, isIndex := step.(int)
		return isIndex
	}).String()
}
