package tomlfile

import (
	"encoding/json"
	"maps"
	"slices"
)

// FromMap makes a document without lines of a tree such as encoding/json or
// go-toml returns. A nil entry counts as left out, and a whole float64 may fill
// an integer field. Decode JSON with UseNumber, so that 5 and 5.0 stay apart in
// fields of type any. The error is an [*Error].
func FromMap(tree map[string]any) (*Document, error) {
	r := NewReport(nil)
	root := r.nodeOf(tree, nil)
	if err := r.Err(); err != nil {
		return nil, err
	}
	return &Document{root: root}, nil
}

func (r *Report) nodeOf(value any, at Path) *node {
	if len(at) > maxDepth {
		r.Addf(at[:1], tooDeep)
	}
	if len(r.problems) > 0 {
		return nil
	}
	switch v := value.(type) {
	case map[string]any:
		t := &table{}
		for _, key := range slices.Sorted(maps.Keys(v)) {
			if v[key] != nil {
				t.add(key, r.nodeOf(v[key], at.With(key)))
			}
		}
		value = t
	case []any:
		list := make([]*node, len(v))
		for i, item := range v {
			list[i] = r.nodeOf(item, at.With(i))
		}
		value = list
	case json.Number:
		value = r.number(v, at)
	case int:
		value = int64(v)
	case nil:
		r.Addf(at, "a list cannot hold null")
	}
	return &node{value: value}
}

func (r *Report) number(n json.Number, at Path) any {
	if i, err := n.Int64(); err == nil {
		return i
	}
	f, err := n.Float64()
	if err != nil {
		r.Addf(at, "the number %s is too large", clip(n.String()))
	}
	return f
}
