package scenario

import (
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

type parsedValues struct {
	values []plcmodel.Value
	err    error
}

// parseValues returns the good entries of the key values in the table at a path.
// The copies of a fleet share their map, which is therefore parsed only once.
func (r *resolver) parseValues(table map[string]any, at path) []plcmodel.Value {
	identity := reflect.ValueOf(table).Pointer()
	p, ok := r.parsed[identity]
	if !ok {
		p.values, p.err = plcmodel.ParseValues(table)
		r.parsed[identity] = p
	}
	reportValues(r.Report, p.err, at)
	return p.values
}

func reportValues(r *tomlfile.Report, err error, at path) {
	for _, err := range parts(err) {
		if r.Full() {
			return
		}
		var keys []string
		if bad, ok := errors.AsType[*plcmodel.ValueError](err); ok {
			keys = bad.Path
		}
		if len(keys) > 0 && isOwnKey(keys[0], at) {
			r.Addf(valuePath(at, keys), "%s is no address; as a key of [[%s]] it must stand above [%[2]s.values]", quote(keys[0]), at[0])
		}
		r.Addf(valuePath(at, keys), "%v", err)
	}
}

// isOwnKey finds a key that slipped below the header of the values.
func isOwnKey(key string, at path) bool {
	if len(at) == 0 {
		return false
	}
	t := reflect.TypeFor[PLC]()
	switch at[0] {
	case "event":
		t = reflect.TypeFor[Event]()
	case "step":
		t = reflect.TypeFor[Step]()
	}
	return slices.ContainsFunc(tomlfile.Fields(t), func(f tomlfile.Field) bool { return strings.EqualFold(f.Key, key) })
}

func (r *resolver) checkValues(values []plcmodel.Value, p plcTable, at path) {
	for _, v := range values {
		if r.Full() {
			return
		}
		if err := p.check(v.Address.Location, len(v.Data)); err != nil {
			r.Addf(valuePath(at, v.Path), "%s: %v", quote(strings.Join(v.Path, ".")), err)
		}
	}
}

func valuePath(at path, keys []string) path {
	at = at.With("values")
	for _, key := range keys {
		at = append(at, key)
	}
	return at
}
