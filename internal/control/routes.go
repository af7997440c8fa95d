package control

import (
	"net/http"
	"reflect"

	"github.com/netx-sim/netx-sim/internal/jsonschema"
	"github.com/netx-sim/netx-sim/internal/partner"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// route is one method on one path, with all that the OpenAPI document says of it.
type route struct {
	method, path, summary string
	serve                 func(*call) (any, error)
	status                int
	// query, body and answer are nil where there is none.
	query, body, answer func() jsonschema.Schema
	// The media types are JSON unless set.
	bodyType, answerType string
}

func keysOf[T any]() jsonschema.Schema { return jsonschema.Table(reflect.TypeFor[T]()) }
func jsonOf[T any]() jsonschema.Schema { return jsonschema.JSON(reflect.TypeFor[T]()) }

func listOf(item func() jsonschema.Schema) func() jsonschema.Schema {
	return func() jsonschema.Schema { return jsonschema.Schema{"type": "array", "items": item()} }
}

const tomlType = "application/toml"

func routes() []route {
	const get, put, post, remove, ok = http.MethodGet, http.MethodPut, http.MethodPost, http.MethodDelete, http.StatusOK
	const values = "/devices/{name}/plcs/{station}/values"
	return []route{
		{method: get, path: "/devices", summary: "All devices", serve: (*call).listDevices, status: ok, answer: jsonOf[[]Device]},
		{method: get, path: "/devices/{name}", summary: "One device, with its channels", serve: (*call).showDevice, status: ok, answer: jsonOf[Device]},
		{method: get, path: "/devices/{name}/dpm", summary: "The dual-port memory, decoded", serve: (*call).showMemory, status: ok, answer: jsonOf[Memory]},
		{method: get, path: "/devices/{name}/files", summary: "The files in flash", serve: (*call).listFiles, status: ok, answer: jsonOf[[]File]},
		{method: get, path: "/devices/{name}/eeprom", summary: "The zones of the security memory", serve: (*call).listZones, status: ok, answer: jsonOf[[]Zone]},
		{method: get, path: values, summary: "Read PLC memory", serve: (*call).readValues, status: ok, query: keysOf[valueQuery], answer: jsonOf[[]Value]},
		{method: put, path: values, summary: "Write PLC memory, all values or none", serve: (*call).writeValues, status: http.StatusNoContent, body: jsonOf[[]Value]},

		{method: get, path: "/partners", summary: "The Modbus nodes and SIS drives", serve: (*call).listPartners, status: ok, answer: jsonOf[[]partner.Partner]},
		{method: get, path: "/partners/{name}/values", summary: "Read registers or parameters", serve: (*call).readPartner, status: ok, query: keysOf[valueQuery], answer: jsonOf[[]Value]},
		{method: put, path: "/partners/{name}/values", summary: "Write them, one after the other", serve: (*call).writePartner, status: http.StatusNoContent, body: jsonOf[[]Value]},

		{method: get, path: "/faults", summary: "The armed rules, with their counts", serve: (*call).listFaults, status: ok, answer: listOf(tallySchema)},
		{method: post, path: "/faults", summary: "Arm a rule", serve: (*call).addFault, status: http.StatusCreated, body: keysOf[fault.Rule], answer: tallySchema},
		{method: remove, path: "/faults", summary: "Remove all rules", serve: (*call).removeFaults, status: http.StatusNoContent},
		{method: remove, path: "/faults/{name...}", summary: "Remove a rule", serve: (*call).removeFault, status: http.StatusNoContent},
		{method: post, path: "/actions", summary: "Carry out an action", serve: (*call).act, status: ok, body: keysOf[scenario.Action], answer: jsonOf[Outcome]},

		{method: get, path: "/scenario", summary: "The running scenario", serve: (*call).showScenario, status: ok, answer: jsonOf[string], answerType: tomlType},
		{
			method: put, path: "/scenario", summary: "Replace the scenario; a bad one leaves the old running", serve: (*call).loadScenario, status: ok,
			body: jsonOf[string], bodyType: tomlType, answer: jsonOf[[]Device],
		},

		{method: get, path: "/journal", summary: "The entries that pass a filter", serve: (*call).listEntries, status: ok, query: keysOf[ListQuery], answer: jsonOf[[]journal.Entry]},
		{
			method: get, path: "/journal/stream", summary: "The same, and all that follow, one a line", serve: (*call).streamEntries, status: ok,
			query: keysOf[ListQuery], answer: jsonOf[journal.Entry], answerType: linesType,
		},
		{method: get, path: "/journal/wait", summary: "Wait until entries have been seen", serve: (*call).awaitEntries, status: ok, query: keysOf[WaitQuery], answer: jsonOf[[]journal.Entry]},
		{method: get, path: "/violations", summary: "How the hosts have broken the protocol", serve: (*call).listViolations, status: ok, query: keysOf[violationQuery], answer: jsonOf[[]checker.Violation]},
		{method: get, path: "/openapi.json", summary: "This document", serve: (*call).describe, status: ok, answer: jsonOf[map[string]any]},
	}
}
