package tomlfile

import (
	"fmt"
	"reflect"
	"slices"
)

// adviseOn says what to do about a key that the struct t lacks. If the key
// looks like a slip for one of t's own, it returns that one too.
func (d decoder) adviseOn(key string, t reflect.Type) (advice, meant string) {
	var own []string
	for _, f := range fieldsOf(t) {
		own = append(own, f.Key)
	}
	near, distance := closest(key, own)

	homes := homes{skip: t, places: map[string][]string{}}
	homes.collect(d.root, nil, "at the top, before the first table", nil)
	far, farDistance := closest(key, homes.keys)

	switch {
	case near != "" && (far == "" || distance <= farDistance || distance == 1 && len(key) > 3):
		return fmt.Sprintf("did you mean %q?", near), near
	case far != "" && farDistance == 0 && len(far) == len(key):
		return "it belongs " + Or(homes.places[far]), ""
	case far != "":
		return fmt.Sprintf("did you mean %q, which belongs %s?", far, Or(homes.places[far])), ""
	}
	return "here you can use " + Or(own), ""
}

// homes lists the tables in which each key is known.
type homes struct {
	skip   reflect.Type
	keys   []string
	places map[string][]string
}

func (h *homes) collect(t reflect.Type, at Path, place string, outer []reflect.Type) {
	if slices.Contains(outer, t) {
		return
	}
	for _, f := range fieldsOf(t) {
		if t != h.skip {
			if h.places[f.Key] == nil {
				h.keys = append(h.keys, f.Key)
			}
			h.places[f.Key] = append(h.places[f.Key], place)
		}
		if inner := f.Table(); inner != nil {
			header := "in [%s]"
			if f.Type.Kind() == reflect.Slice {
				header = "in [[%s]]"
			}
			h.collect(inner, at.With(f.Key), fmt.Sprintf(header, at.With(f.Key)), append(outer, t))
		}
	}
}
