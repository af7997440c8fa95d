package jsonschema_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
	validator "github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/netx-sim/netx-sim/internal/jsonschema"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// editor checks a file as one does: it reads the TOML as JSON.
func editor(t *testing.T) func(text []byte) error {
	t.Helper()
	compiler := validator.NewCompiler()
	if err := compiler.AddResource("schema", must(validator.UnmarshalJSON(bytes.NewReader(jsonschema.Scenario())))); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("schema")
	return func(text []byte) error {
		tree := map[string]any{}
		if err := toml.Unmarshal(text, &tree); err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		return schema.Validate(must(validator.UnmarshalJSON(bytes.NewReader(must(json.Marshal(tree))))))
	}
}

func TestTheSchemaTakesEveryShippedScenario(t *testing.T) {
	check := editor(t)
	paths := append(must(filepath.Glob("../../scenarios/*.toml")), "../../testdata/formats/scenario-1.toml", "../../sim/scenario/demo.toml", "../cli/starter.toml")
	for _, path := range paths {
		if err := check(must(os.ReadFile(path))); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

// mistakes returns a wrong line for each way in which each key can be wrong.
func mistakes(table reflect.Type, prefix string) []string {
	lines := []string{prefix + "no_such_key = 1"}
	for _, f := range tomlfile.Fields(table) {
		key, kind := prefix+f.Key, f.Type.Kind()
		if kind == reflect.Pointer {
			kind = f.Type.Elem().Kind()
		}
		switch {
		case f.Table() != nil:
			lines = append(lines, mistakes(f.Table(), key+".")...)
			continue
		case kind == reflect.Interface, kind == reflect.Map, kind == reflect.Slice:
			continue
		case len(f.OneOf) > 0:
			lines = append(lines, key+` = "no such word"`, key+" = 77")
		}
		lines = append(lines, key+" = { a = 1 }")
		for limit, step := range map[string]int{f.Min: -1, f.Max: 1} {
			if number, err := strconv.Atoi(limit); err == nil {
				lines = append(lines, fmt.Sprint(key, " = ", number+step))
			}
		}
	}
	return lines
}

func TestTheSchemaAndTheLoaderRefuseAlike(t *testing.T) {
	check, lines := editor(t), mistakes(reflect.TypeFor[scenario.Scenario](), "")
	if len(lines) < 500 {
		t.Fatalf("only %d mistakes", len(lines))
	}
	for _, line := range lines {
		key, _, _ := strings.Cut(line, " ")
		_, byLoader := scenario.Parse("mistake", []byte(line))
		if !strings.Contains(fmt.Sprint(byLoader), key[strings.LastIndex(key, ".")+1:]) || check([]byte(line)) == nil {
			t.Errorf("%s: the loader says %v, the schema %v", line, byLoader, check([]byte(line)))
		}
	}
}
