package jsonschema

import (
	"encoding/json"
	"reflect"

	"github.com/netx-sim/netx-sim/sim/scenario"
)

// ScenarioFile is the name under which the schema lies beside scenarios.
const ScenarioFile = "netx-sim.schema.json"

// Scenario returns the schema of a scenario file, in the draft that TOML editors know.
func Scenario() []byte {
	schema := Table(reflect.TypeFor[scenario.Scenario]())
	schema["$schema"], schema["title"] = "http://json-schema.org/draft-07/schema#", "netx-sim scenario"
	text, _ := json.MarshalIndent(schema, "", " ") // it holds only maps, lists and scalars
	return append(text, '\n')
}
