package scenario

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

// newestFormat is the highest format that this version reads.
const newestFormat = 1

type path = tomlfile.Path

func quote(text string) string { return tomlfile.Quote(text) }

// Resolve checks s and returns a copy that leaves nothing to work out:
//
//   - Each fleet has become its members, each with a Count of 1.
//   - Each PLC, IO, fault and event names exactly one device; a table for
//     several devices is copied for each. Only clock.advance names none.
//   - Words are in their canonical spelling, defaults are filled in, and no
//     pointer is nil. Device.MPI, a channel's firmware keys, motions and the
//     pointers of a fault stay as given, and so do steps and the Station of a cable.
//
// The copy shares its maps with s, which Resolve does not change. Resolving the
// copy changes nothing.
func (s *Scenario) Resolve() (*Scenario, error) {
	report := tomlfile.NewReport(nil)
	if tooNew(int64(s.Format), report) {
		return nil, report.Err()
	}
	return s.resolve(report)
}

func tooNew(format int64, report *tomlfile.Report) bool {
	if format > newestFormat {
		report.Addf(path{"format"}, "format %d needs a newer netx-sim; this one reads format %d", format, newestFormat)
	}
	return format > newestFormat
}

// resolver goes on after a problem, so that all are found in one pass. A value
// that has failed may be anything, so each step first asks about those it uses.
type resolver struct {
	*tomlfile.Report
	in, out *Scenario

	// members runs parallel to out.Devices.
	members []member
	// named finds devices and fleets by the lower case of their name.
	named map[string]group
	// plcs runs parallel to in.PLCs.
	plcs []plcTable
	// Once a device or PLC could not be placed, "there is none" may be a mere consequence.
	devicesInDoubt, plcsInDoubt bool

	spent  map[limit]int64
	parsed map[uintptr]parsedValues
}

func (s *Scenario) resolve(report *tomlfile.Report) (*Scenario, error) {
	r := &resolver{
		Report: report, in: new(clone(*s)), out: &Scenario{Format: newestFormat, Seed: s.Seed},
		named: map[string]group{}, spent: map[limit]int64{}, parsed: map[uintptr]parsedValues{},
	}
	r.Check(r.in)
	if r.resolveDevices() {
		r.resolvePLCs()
		r.resolveIO()
		r.resolveModbus()
		r.resolveSIS()
		r.resolveFaults()
		r.resolveEvents()
		r.resolveSteps()
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	return r.out, nil
}

// anyFailed asks about several keys of the table at a path.
func anyFailed(r *tomlfile.Report, at path, keys ...string) bool {
	for _, key := range keys {
		if r.Failed(at.With(key)) {
			return true
		}
	}
	return false
}

// addKeyed reports an error of another package at the dotted key that it names.
func (r *resolver) addKeyed(at path, err error) {
	if err == nil {
		return
	}
	var keyed interface{ Key() string }
	if errors.As(err, &keyed) && keyed.Key() != "" {
		for key := range strings.SplitSeq(keyed.Key(), ".") {
			at = at.With(key)
		}
	}
	r.Addf(at, "%v", err)
}

// parts undoes errors.Join.
func parts(err error) []error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return joined.Unwrap()
	}
	if err == nil {
		return nil
	}
	return []error{err}
}

func didYouMean(word string, candidates []string) string {
	if best := tomlfile.Suggest(word, candidates); best != "" {
		return fmt.Sprintf("; did you mean %q?", best)
	}
	return ""
}

// clone copies all that v reaches through pointers and slices. Maps are shared.
func clone[T any](v T) T {
	detach(reflect.ValueOf(&v).Elem())
	return v
}

func detach(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			detach(v.Field(i))
		}
	case kind == reflect.Pointer && !v.IsNil():
		fresh := reflect.New(v.Type().Elem())
		fresh.Elem().Set(v.Elem())
		v.Set(fresh)
		detach(fresh.Elem())
	case kind == reflect.Slice && !v.IsNil():
		fresh := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
		reflect.Copy(fresh, v)
		v.Set(fresh)
		for i := range fresh.Len() {
			detach(fresh.Index(i))
		}
	}
}
