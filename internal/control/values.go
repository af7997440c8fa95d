package control

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/plcread"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

const maxAddresses = 256

// Value is one in a PLC, written as on the command line.
type Value struct {
	Address string `json:"address"`
	Type    string `json:"type,omitempty"`
	Value   Text   `json:"value"`
	// Data is its bytes. A write ignores it.
	Data journal.Bytes `json:"data,omitempty"`
}

// Text is a string that may come as a JSON number or boolean too.
type Text string

// UnmarshalJSON implements [json.Unmarshaler].
func (t *Text) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = Text(data)
	return nil
}

type valueQuery struct {
	// Address may be several, with commas between them.
	Address string `toml:"address"`
	Type    string `toml:"type"`
	Length  int    `toml:"length" min:"1" max:"65536"`
}

func (c *call) plc() (device string, station int, cpu *plcmodel.CPU, err error) {
	d, err := c.device()
	if err != nil {
		return "", 0, nil, err
	}
	if station, err = strconv.Atoi(c.PathValue("station")); err == nil {
		cpu = d.PLC(station)
	}
	if cpu == nil {
		return "", 0, nil, refuse(http.StatusNotFound, "%s has no PLC at station %s", d.Name(), tomlfile.Quote(c.PathValue("station")))
	}
	return d.Name(), station, cpu, nil
}

func typeNamed(name string) (plcmodel.Type, error) {
	if name == "" {
		return plcmodel.Natural, nil
	}
	return plcmodel.ParseType(name)
}

func (c *call) readValues() (any, error) {
	_, _, cpu, err := c.plc()
	if err != nil {
		return nil, err
	}
	return c.readEach(func(address string, q valueQuery) (Value, error) { return readValue(cpu, address, q) })
}

func (c *call) readEach(read func(address string, q valueQuery) (Value, error)) (any, error) {
	q, err := query[valueQuery](c)
	if err != nil {
		return nil, err
	}
	addresses := strings.Split(strings.Join(c.URL.Query()["address"], ","), ",")
	if q.Address == "" || len(addresses) > maxAddresses {
		return nil, refuse(http.StatusBadRequest, "give 1 to %d addresses, as in ?address=DB1.DBW0,MW2", maxAddresses)
	}
	values := make([]Value, len(addresses))
	for i, address := range addresses {
		if values[i], err = read(address, q); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func readValue(cpu *plcmodel.CPU, text string, q valueQuery) (Value, error) {
	address, err := plcmodel.ParseAddress(text)
	if err != nil {
		return Value{}, err
	}
	t, err := typeNamed(q.Type)
	if err != nil {
		return Value{}, err
	}
	if q.Length > 0 {
		t = plcmodel.BYTES
	}
	v := Value{Address: address.String(), Type: q.Type}
	text, v.Data, err = plcread.Text(address, t, q.Length, func(data []byte) error { return cpu.Read(address.Location, data) })
	if v.Value = Text(text); err != nil {
		err = fmt.Errorf("%s: %w", address, err)
	}
	return v, err
}

func (c *call) writeValues() (any, error) {
	device, station, _, err := c.plc()
	if err != nil {
		return nil, err
	}
	var values []Value
	if err := c.decodeJSON(&values); err != nil {
		return nil, err
	}
	action := scenario.Action{Do: "plc.set", Device: device, Station: &station, Values: map[string]any{}}
	for _, v := range values {
		parsed, err := parseValue(v)
		if err != nil {
			return nil, err
		}
		action.Values[parsed.Address.String()] = scenario.Literal(parsed)
	}
	return nil, c.Simulator.Do(action)
}

func parseValue(v Value) (plcmodel.Value, error) {
	address, err := plcmodel.ParseAddress(v.Address)
	if err != nil {
		return plcmodel.Value{}, err
	}
	t, err := typeNamed(v.Type)
	if err != nil {
		return plcmodel.Value{}, err
	}
	return plcmodel.ParseValue(address, t, string(v.Value))
}
