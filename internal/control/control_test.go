package control

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/simtest"
)

type api struct {
	*simtest.Bench
	t      *testing.T
	server *Server
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, token string) *api {
	t.Helper()
	b := simtest.Start(t, "[[plc]]\ndb = { 1 = 16 }\n[[modbus_node]]\nname = 'q1'", simtest.ManualClock())
	other := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "text") })
	server, err := Listen(netip.MustParseAddrPort("127.0.0.1:0"), Config{Simulator: b.Simulator, Token: token, Page: other, Metrics: other})
	check(t, err)
	t.Cleanup(func() { check(t, server.Close()) })
	return &api{Bench: b, t: t, server: server}
}

// ask takes a line such as "GET /healthz", and pairs of a header and its value.
func (a *api) ask(line, body string, headers ...string) (int, string) {
	method, path, _ := strings.Cut(line, " ")
	request := httptest.NewRequest(method, "http://localhost:8099"+path, strings.NewReader(body))
	for i := 0; i < len(headers); i += 2 {
		if request.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	answer := httptest.NewRecorder()
	a.server.http.Handler.ServeHTTP(answer, request)
	return answer.Code, answer.Body.String()
}

func TestTheDocumentDescribesEveryRouteAndItsAnswer(t *testing.T) {
	a := start(t, "")
	_, text := a.ask("GET /api/v1/openapi.json", "")
	type media map[string]struct{ Schema any }
	var document struct {
		Paths map[string]map[string]struct {
			RequestBody struct{ Content media }
			Responses   map[string]struct{ Content media }
		}
	}
	check(t, json.Unmarshal([]byte(text), &document))
	examples := map[string][2]string{ // query and body
		"get /api/v1/devices/{name}/plcs/{station}/values": {"?address=MW0"},
		"put /api/v1/devices/{name}/plcs/{station}/values": {"", `[{"address": "MW0", "value": "5"}]`},
		"post /api/v1/faults":                              {"", `{"match": {"station": 2}, "delay": "5ms", "error": 48}`},
		"post /api/v1/actions":                             {"", `{"do": "clock.advance", "by": "1h"}`},
		"put /api/v1/scenario":                             {"", "[[plc]]\n[[modbus_node]]\nname = 'q1'"},
		"get /api/v1/partners/{name}/values":               {"?address=MW1&length=2"},
		"put /api/v1/partners/{name}/values":               {"", `[{"address": "%MW1", "value": "5, 6"}]`},
	}
	described := 0
	for path, methods := range document.Paths {
		for method, operation := range methods {
			if described++; path == Prefix+"/journal/stream" {
				continue // it never ends, and has a test of its own
			}
			_, _ = a.Simulator.AddFault(fault.Rule{Name: "gw1", On: "eeprom", Error: "FAIL"}) // it may be there still
			check(t, a.Files().Write(0, "A", []byte{1}))
			example := examples[method+" "+path]
			status, body := a.ask(strings.ToUpper(method)+" "+strings.NewReplacer("partners/{name}", "partners/q1", "{name}", "gw1", "{station}", "2").Replace(path)+example[0], example[1])
			response, documented := operation.Responses[fmt.Sprint(status)]
			if !documented {
				t.Errorf("%s %s answers %d %s", method, path, status, body)
			}
			validate(t, operation.RequestBody.Content["application/json"].Schema, example[1])
			validate(t, response.Content["application/json"].Schema, body)
		}
	}
	if described != len(routes())+3 {
		t.Errorf("%d operations are described", described)
	}
}

func validate(t *testing.T, schema any, text string) {
	t.Helper()
	if schema == nil {
		return
	}
	compiler := jsonschema.NewCompiler()
	check(t, compiler.AddResource("schema.json", schema))
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	check(t, err)
	check(t, compiler.MustCompile("schema.json").Validate(value))
}

func TestRefusalsNameTheirCause(t *testing.T) {
	a := start(t, "")
	a.Fault(fault.Rule{Name: "a/b", Drop: true})
	for _, c := range []struct {
		line, body string
		status     int
		want       string
	}{
		{"POST /faults", `{"eror": "CON_TO"}`, 400, `did you mean \"error\"`},
		{"POST /faults", `{"name": "a/b", "drop": true}`, 409, "taken"},
		{"POST /faults", `{"drop": true} x`, 400, "goes on"},
		{"POST /faults", `[]`, 400, "not the JSON"},
		{"POST /faults", strings.Repeat(" ", maxBody+1), 413, "1 MiB"},
		{"DELETE /faults/a/b", "", 204, ""},
		{"DELETE /faults/a/b", "", 404, "no fault"},
		{"POST /actions", `{"do": "plc.stop", "station": 9}`, 400, "no PLC at station 9"},
		{"POST /actions", `{"do": "plc.stop", "at": "1s"}`, 400, "at"},
		{"PATCH /devices", "", 404, `{"error":"there is no route PATCH`},
		{"PUT /devices/gw1/plcs/2/values", `[{"address": "MW0", "value": 5}]`, 204, ""},
		{"POST /faults", `{"on": "mailbox", "match": {"channel": 3}, "drop": true}`, 400, "no channel 3"},
		{"GET /journal?op=raed", "", 400, `did you mean \"read\"`},
		{"GET /devices/nobody", "", 404, "no device"},
		{"GET /devices/gw1/plcs/2/values?address=DB1.DBW15", "", 400, "DB1"},
		{"PUT /scenario", "[[plc]]\nload = { 1 = '/etc/hostname' }", 400, "scenario:2:"},
		{"GET /devices/gw1/plcs/2/values?address=DB1.DBW14", "", 200, `"value":"0"`},
		{"GET /journal?knd=fault", "", 400, `did you mean \"kind\"`},
		{"GET /journal/wait?kind=fault&timeout=1ms", "", 408, "0 of 1"},
	} {
		if status, body := a.ask(strings.Replace(c.line, " ", " "+Prefix, 1), c.body); status != c.status || !strings.Contains(body, c.want) {
			t.Errorf("%s: %d %s", c.line, status, body)
		}
	}
}

func TestOtherSitesAreKeptOut(t *testing.T) {
	open, closed := start(t, ""), start(t, "secret")
	for _, c := range []struct {
		*api
		path    string
		headers []string
		status  int
	}{
		{open, "/api/v1/devices", []string{"Host", "[::1]:8099", "Origin", "http://[::1]:8099"}, 200},
		{open, "/api/v1/devices", []string{"Host", "rebound.example:8099"}, 403},
		{open, "/", []string{"Host", "127.0.0.1.example"}, 403},
		{open, "/api/v1/devices", []string{"Origin", "http://localhost:3000"}, 403},
		{open, "/api/v1/devices", []string{"Origin", "null"}, 403},
		{open, "/api/v1/devices", []string{"Sec-Fetch-Site", "cross-site"}, 403},
		{closed, "/api/v1/devices", nil, 401},
		{closed, "/metrics", []string{"Authorization", "Bearer secreT"}, 401},
		{closed, "/api/v1/devices", []string{"Authorization", "Bearer secret"}, 200},
		{closed, "/healthz", nil, 200},
	} {
		if status, body := c.ask("GET "+c.path, "", c.headers...); status != c.status {
			t.Errorf("%s %v: %d %s", c.path, c.headers, status, body)
		}
	}
}

func TestBeyondLoopbackThereIsAlwaysAToken(t *testing.T) {
	if tokenFor(netip.IPv4Unspecified(), "") == "" || tokenFor(netip.IPv6Loopback(), "") != "" || tokenFor(netip.IPv4Unspecified(), "mine") != "mine" {
		t.Error("a token is missing, needless or replaced")
	}
}

func TestTheStreamAndTheWaitSeeWhatComesLater(t *testing.T) {
	a := start(t, "")
	client := Client{Address: a.server.Addr().String()}
	stream, err := client.Open(t.Context(), "GET", "/journal/stream?kind=answer", nil)
	check(t, err)
	defer func() { _ = stream.Close() }()
	waited := make(chan string)
	go func() {
		_, body := a.ask("GET /api/v1/journal/wait?op=status&count=2&timeout=1m", "")
		waited <- body
	}()
	_, err = a.Dial().Status(t.Context(), 2)
	check(t, err)
	line, err := bufio.NewReader(stream).ReadString('\n')
	if check(t, err); !strings.Contains(line, `"result":"CON_OK"`) || strings.Count(<-waited, `"op":"status"`) != 2 {
		t.Errorf("the stream has %s", line)
	}
	a.ask("POST /api/v1/actions", `{"do": "scenario.reset"}`)
	_, since := a.ask("GET /api/v1/journal?op=status", "")
	_, all := a.ask("GET /api/v1/journal?op=status&after=0&last=1", "")
	if since != "[]\n" || strings.Count(all, `"seq"`) != 1 {
		t.Errorf("since the reset: %sin all: %s", since, all)
	}
}
