package scenario

import (
	"errors"
	"io/fs"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

// eachKey visits every key of the format, with the keys of the tables around it.
func eachKey(t reflect.Type, outer []string, visit func(keys []string, f tomlfile.Field)) {
	for _, f := range tomlfile.Fields(t) {
		keys := append(slices.Clone(outer), f.Key)
		visit(keys, f)
		if inner := f.Table(); inner != nil {
			eachKey(inner, keys, visit)
		}
	}
}

func readPage(t *testing.T, name string) (text string, exists bool) {
	t.Helper()
	data, err := os.ReadFile("../../docs/" + name)
	if err != nil && (name == "scenarios.md" || !errors.Is(err, fs.ErrNotExist)) {
		t.Fatal(err)
	}
	return string(data), err == nil
}

func TestEveryKeyAndWordIsDocumented(t *testing.T) {
	eachKey(reflect.TypeFor[Scenario](), nil, func(keys []string, f tomlfile.Field) {
		name, dotted := "scenarios.md", strings.Join(keys, ".")
		switch {
		case strings.HasPrefix(dotted, "step.fault."):
			return
		case strings.HasPrefix(dotted, "step."):
			name = "run.md"
		case strings.HasPrefix(dotted, "fault."):
			name = "faults.md"
		case strings.HasPrefix(dotted, "drive."), strings.HasPrefix(dotted, "device.channel.sis."):
			name = "sis.md"
		case strings.HasPrefix(dotted, "modbus_node."), strings.HasPrefix(dotted, "device.channel.modbus."):
			name = "modbus.md"
		case strings.HasPrefix(dotted, "plc.motion."):
			name = "plc.md"
		}
		page, exists := readPage(t, name)
		if !exists {
			return
		}
		if !regexp.MustCompile("[`.[]" + f.Key + "[`\\]]").MatchString(page) {
			t.Errorf("docs/%s lacks the key %s", name, dotted)
		}
		for _, word := range f.OneOf {
			if !regexp.MustCompile(`\b` + regexp.QuoteMeta(word) + `\b`).MatchString(page) {
				t.Errorf("docs/%s lacks the value %s of %s", name, word, dotted)
			}
		}
	})
}

func TestExamplesOfTheReferenceLoad(t *testing.T) {
	page, _ := readPage(t, "scenarios.md")
	examples := regexp.MustCompile("(?s)```toml\r?\n(.*?)```").FindAllStringSubmatch(page, -1)
	if len(examples) == 0 {
		t.Fatal("no examples found")
	}
	for _, example := range examples {
		resolveText(t, example[1])
	}
}

func TestSampleUsesEveryKey(t *testing.T) {
	doc, err := tomlfile.Parse("sample", readSample(t))
	if err != nil {
		t.Fatal(err)
	}
	eachKey(reflect.TypeFor[Scenario](), nil, func(keys []string, _ tomlfile.Field) {
		if inStepsFault := len(keys) > 2 && keys[1] == "fault"; !inStepsFault && !uses(doc.Value(), keys) {
			t.Errorf("%s lacks the key %s", samplePath, strings.Join(keys, "."))
		}
	})
}

func uses(tree any, keys []string) bool {
	if list, ok := tree.([]any); ok && len(keys) > 0 {
		return slices.ContainsFunc(list, func(item any) bool { return uses(item, keys) })
	}
	if table, ok := tree.(map[string]any); ok && len(keys) > 0 {
		return uses(table[keys[0]], keys[1:])
	}
	return len(keys) == 0 && tree != nil
}

func TestEveryVerbSaysWhichKeysItTakes(t *testing.T) {
	for _, word := range tomlfile.Fields(reflect.TypeFor[Action]())[0].OneOf {
		if _, ok := verbs[word]; !ok {
			t.Errorf("verbs lacks %q", word)
		}
	}
}
