// Package tomlfile decodes TOML into tagged structs, strictly, and says what is
// wrong in words that lead to the fix:
//
//	plant.toml:2: unknown key "mdoel"; did you mean "model"?
//
// [Parse] reads a file and [FromMap] takes a tree that was decoded elsewhere,
// from JSON for instance. [Document.Decode] fills a struct from either, and
// [Check] holds a struct that was built in Go to the same tags. A validator adds
// findings of its own through a [Report].
//
// # Tags
//
//	toml:"name"       the key, in any letter case; "-" or no tag hides the field
//	min:"1" max:"8"   the range of a number or duration
//	oneof:"a b"       the words (in any letter case) or integers that are allowed
//	maxlen:"4"        the most entries of a list, checked before it is allocated
//	accept:"integer"  a string field also takes an integer, as decimal text
//	accept:"date"     a string field also takes a date, as 2006-01-02
//
// On a pointer, slice or map the other tags apply to the elements. The fields
// of an embedded struct count as those of the outer one. A [time.Duration] is
// written as text, such as "250ms". The keys of a map are strings or ints.
//
// # Where it is more lenient than TOML
//
// A single table stands for a list of one, and the other way round, so [plc]
// reads like [[plc]]. Headers that differ only in letter case name one table.
package tomlfile

import "strings"

const (
	// MaxSize is the size of the largest file, in bytes.
	MaxSize = 16 << 20
	// maxItems bounds the keys and values of a file, and with them the memory
	// that parsing takes.
	maxItems = 2_000_000
	// maxDepth bounds how far tables and lists nest.
	maxDepth = 32
	tooDeep  = "tables and lists nest deeper than the limit of 32 levels"
)

// Document is a tree of keys and values. It is not safe for concurrent use.
type Document struct {
	name string
	root *node
}

// node is a value and the line where it starts, or 0 if it is from no file.
type node struct {
	line int
	// value is a *table, a []*node, a string, int64, float64 or bool, or a date
	// or time as go-toml returns them.
	value  any
	origin origin
}

// origin is how a node came to be, which decides who may add to it.
type origin uint8

const (
	literal    origin = iota // after "="
	dotted                   // the a of a.b = 1
	implied                  // the a of [a.b]
	header                   // [a]
	listHeader               // [[a]]
)

type table struct {
	// keys are in the order of the file.
	keys    []string
	entries map[string]*node
	// folded finds the first key of each spelling by its lower case. It is
	// filled on demand, and holds keys[:foldedUpTo].
	folded     map[string]*node
	foldedUpTo int
}

func (t *table) add(key string, n *node) *node {
	if t.entries == nil {
		t.entries = map[string]*node{}
	}
	t.keys = append(t.keys, key)
	t.entries[key] = n
	return n
}

// find looks key up as it is, and then in any letter case.
func (t *table) find(key string) *node {
	if n := t.entries[key]; n != nil || len(t.keys) == 0 {
		return n
	}
	if t.folded == nil {
		t.folded = map[string]*node{}
	}
	for _, k := range t.keys[t.foldedUpTo:] {
		if lower := strings.ToLower(k); t.folded[lower] == nil {
			t.folded[lower] = t.entries[k]
		}
	}
	t.foldedUpTo = len(t.keys)
	return t.folded[strings.ToLower(key)]
}

// asTable also takes a list of one table.
func (n *node) asTable() (*table, bool) {
	if list, ok := n.value.([]*node); ok && len(list) == 1 {
		n = list[0]
	}
	t, ok := n.value.(*table)
	return t, ok
}

// asList also takes a single table.
func (n *node) asList() ([]*node, bool) {
	if _, ok := n.value.(*table); ok {
		return []*node{n}, true
	}
	list, ok := n.value.([]*node)
	return list, ok
}

func (n *node) child(step any) *node {
	switch step := step.(type) {
	case string:
		if t, ok := n.asTable(); ok {
			return t.find(step)
		}
	case int:
		if list, _ := n.asList(); step >= 0 && step < len(list) {
			return list[step]
		}
	}
	return nil
}

// nearest follows path as far as it leads.
func (d *Document) nearest(path Path) (n *node, exact bool) {
	n = d.root
	for _, step := range path {
		next := n.child(step)
		if next == nil {
			return n, false
		}
		n = next
	}
	return n, true
}

// Value returns what stands at path, or nil. Tables come as map[string]any,
// lists as []any, and numbers as int64 or float64.
func (d *Document) Value(path ...any) any {
	if n, exact := d.nearest(path); exact {
		return n.plain()
	}
	return nil
}

func (n *node) plain() any {
	switch v := n.value.(type) {
	case *table:
		m := make(map[string]any, len(v.keys))
		for key, entry := range v.entries {
			m[key] = entry.plain()
		}
		return m
	case []*node:
		list := make([]any, len(v))
		for i, item := range v {
			list[i] = item.plain()
		}
		return list
	}
	return n.value
}
