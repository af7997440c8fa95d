// Package partner gives Modbus nodes and SIS drives one shape, for the steps of a run,
// the control API and the web page.
package partner

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
)

// The kinds of partner.
const (
	Modbus = "modbus"
	SIS    = "sis"
)

// Partner is a node or a drive. The other of the two is nil.
type Partner struct {
	// Name is a node's own. That of a drive is its line and address, as in "press:1".
	Name string `json:"name"`
	Kind string `json:"kind"`
	TCP  string `json:"tcp"`
	PTY  string `json:"pty,omitempty"`

	Node  *sim.ModbusNode `json:"-"`
	Drive *sim.Drive      `json:"-"`
}

// All returns the nodes, and then the drives.
func All(s *sim.Simulator) []Partner {
	all := []Partner{}
	for _, node := range s.ModbusNodes() {
		all = append(all, Partner{Name: node.Name, Kind: Modbus, TCP: node.TCP, Node: &node})
	}
	for _, drive := range s.Drives() {
		all = append(all, Partner{Name: fmt.Sprint(drive.Line, ":", drive.Address), Kind: SIS, TCP: drive.TCP, PTY: drive.PTY, Drive: &drive})
	}
	return all
}

// Find returns the one partner with this name and of this kind; either may be empty.
// A drive is also found by its address alone.
func Find(s *sim.Simulator, kind, name string) (Partner, error) {
	var names []string
	found := slices.DeleteFunc(All(s), func(p Partner) bool {
		if kind != "" && p.Kind != kind {
			return true
		}
		names = append(names, p.Name)
		return name != "" && !strings.EqualFold(p.Name, name) && !strings.HasSuffix(p.Name, ":"+name)
	})
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(names) == 0:
		return Partner{}, fmt.Errorf("the scenario has no %s", map[string]string{Modbus: "[[modbus_node]]", SIS: "[[drive]]", "": "node and no drive"}[kind])
	}
	return Partner{}, fmt.Errorf("the partner must be one of %s, not %s", tomlfile.Or(names[:min(len(names), 20)]), tomlfile.Quote(name))
}

// Get returns the value at an address. count is how many elements of a node to read.
func (p Partner) Get(address string, count int) (any, error) {
	if p.Drive != nil {
		return p.Drive.Model.Get(address)
	}
	area, first, err := modbusmodel.ParseAddress(address)
	if err != nil {
		return nil, err
	}
	return p.Node.Model.Read(area, first, max(count, 1))
}

// Set takes a value as a scenario gives it.
func (p Partner) Set(address string, value any) error {
	if p.Drive != nil {
		return p.Drive.Model.Set(address, value)
	}
	area, first, err := modbusmodel.ParseAddress(address)
	if err != nil {
		return err
	}
	words, err := modbusmodel.Words(value)
	if err != nil {
		return err
	}
	return p.Node.Model.Write(area, first, words...)
}

// Text writes a value so that equal ones read the same. A list has commas.
func Text(value any) string {
	v := reflect.ValueOf(value)
	switch {
	case v.Kind() == reflect.Slice:
		items := make([]string, v.Len())
		for i := range items {
			items[i] = Text(v.Index(i).Interface())
		}
		return strings.Join(items, ", ")
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'f', -1, v.Type().Bits())
	}
	return fmt.Sprint(value)
}

// Parse is the reverse of Text, for a value that is now like the one given.
func Parse(text string, like any) any {
	if _, isText := like.(string); isText {
		return text
	}
	var items []any
	for word := range strings.SplitSeq(text, ",") {
		word = strings.TrimSpace(word)
		if whole, err := strconv.ParseInt(word, 0, 64); err == nil {
			items = append(items, whole)
		} else if number, err := strconv.ParseFloat(word, 64); err == nil {
			items = append(items, number)
		} else {
			items = append(items, word)
		}
	}
	if len(items) == 1 && reflect.ValueOf(like).Kind() != reflect.Slice {
		return items[0]
	}
	return items
}
