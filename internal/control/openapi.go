package control

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/jsonschema"
	"github.com/netx-sim/netx-sim/sim/fault"
)

type object = map[string]any

var pathParameter = regexp.MustCompile(`\{(\w+)\}`)

func (*call) describe() (any, error) {
	paths := map[string]object{}
	add := func(path string, r route) {
		if paths[path] == nil {
			paths[path] = object{}
		}
		paths[path][strings.ToLower(r.method)] = r.operation(path)
	}
	for _, r := range routes() {
		add(Prefix+strings.ReplaceAll(r.path, "...", ""), r)
	}
	add("/healthz", route{method: "GET", summary: "Whether the daemon is up; needs no token", status: 200, answer: jsonOf[done]})
	add("/metrics", route{method: "GET", summary: "Metrics for Prometheus", status: 200, answer: jsonOf[string], answerType: "text/plain"})
	add("/", route{method: "GET", summary: "The web page; needs no token", status: 200, answer: jsonOf[string], answerType: "text/html"})
	seams := object{}
	for _, seam := range fault.Seams() {
		seams[seam.String()] = object{"effect": seam.Kinds(), "match.op": seam.Ops()}
	}
	return object{
		"x-seams": seams,
		"openapi": "3.1.0", "info": object{"title": "netx-sim control API", "version": "1"}, "paths": paths,
		"components": object{"securitySchemes": object{"token": object{"type": "http", "scheme": "bearer"}}},
		"security":   []object{{}, {"token": []string{}}},
	}, nil
}

func content(mediaType string, schema jsonschema.Schema) object {
	return object{cmp.Or(mediaType, "application/json"): object{"schema": schema}}
}

func (r route) operation(path string) object {
	parameters := []object{}
	for _, match := range pathParameter.FindAllStringSubmatch(path, -1) {
		parameters = append(parameters, object{"name": match[1], "in": "path", "required": true, "schema": jsonOf[string]()})
	}
	if r.query != nil {
		keys := r.query()["properties"].(jsonschema.Schema)
		for _, name := range slices.Sorted(maps.Keys(keys)) {
			parameters = append(parameters, object{"name": name, "in": "query", "schema": keys[name]})
		}
	}
	success := object{"description": "Done"}
	if r.answer != nil {
		success["content"] = content(r.answerType, r.answer())
	}
	operation := object{"summary": r.summary, "parameters": parameters, "responses": object{
		strconv.Itoa(r.status): success, "default": object{"description": "Refused", "content": content("", jsonOf[Problem]())},
	}}
	if r.body != nil {
		operation["requestBody"] = object{"required": true, "content": content(r.bodyType, r.body())}
	}
	return operation
}
