package drivemodel

import (
	"cmp"
	"reflect"

	"github.com/netx-sim/netx-sim/sim/sis"
)

// The longest name and unit that SERCOS allows.
const maxName, maxUnit = 60, 12

// defaultCapacity is the entries of a list that is given no max_length and no longer value.
const defaultCapacity = 256

// Parameter describes one parameter. Only IDN must be given.
type Parameter struct {
	IDN  string `toml:"idn"`
	Name string `toml:"name"`
	Unit string `toml:"unit"`
	// Type is by default what fits Value: signed, float or text.
	Type string `toml:"type" oneof:"binary unsigned signed hex text idn float command"`
	// Size is the bytes of the value, or of each entry of a list.
	Size     int `toml:"size" oneof:"1 2 4 8"`
	Decimals int `toml:"decimals" min:"0" max:"15"`
	// MaxLength makes the parameter a list of up to so many entries. So does a Value that is one.
	MaxLength int `toml:"max_length" min:"1" max:"65532"`
	// Value, Min and Max are bare numbers, as on the wire. The limits hold for each entry of a list.
	Value any `toml:"value"`
	Min   any `toml:"min"`
	Max   any `toml:"max"`
	// Protected names the phases in which a master cannot write the value.
	Protected []int `toml:"protected" oneof:"2 3 4" maxlen:"3"`
	// Fails lets a command end with the status "cannot be executed".
	Fails bool `toml:"fails"`
}

type valueType struct {
	format sis.Format
	size   int
	fixed  bool
}

var valueTypes = map[string]valueType{
	"binary":   {format: sis.Binary, size: 2},
	"unsigned": {format: sis.Unsigned, size: 4},
	"signed":   {format: sis.Signed, size: 4},
	"hex":      {format: sis.Hex, size: 4},
	"float":    {format: sis.Float, size: 4},
	"text":     {format: sis.Text, size: 1, fixed: true},
	"idn":      {format: sis.IDNs, size: 2, fixed: true},
	"command":  {format: sis.Binary, size: 2, fixed: true},
}

func typeOf(value reflect.Value) string {
	switch {
	case value.Kind() == reflect.String:
		return "text"
	case value.CanFloat():
		return "float"
	case value.Kind() == reflect.Slice:
		for i := range value.Len() {
			if reflect.ValueOf(value.Index(i).Interface()).CanFloat() {
				return "float"
			}
		}
	}
	return "signed"
}

func (d Parameter) build() (*parameter, *ConfigError) {
	attribute, wrong := d.attribute()
	if wrong = cmp.Or(wrong, checkText("name", d.Name, maxName), checkText("unit", d.Unit, maxUnit)); wrong != nil {
		return nil, wrong
	}
	p := &parameter{attribute: attribute, name: d.Name, unit: d.Unit}
	if d.Fails {
		p.run = func(*Drive) bool { return false }
	}
	if wrong := cmp.Or(p.setLimit(&p.min, "min", d.Min), p.setLimit(&p.max, "max", d.Max), d.makeRoom(p)); wrong != nil {
		return nil, wrong
	}
	if p.min != nil && p.max != nil && attribute.Less(p.max, p.min) {
		return nil, mistake("max", "max is %v, which is below min", d.Max)
	}
	if d.Value != nil {
		if err := p.set(d.Value); err != nil {
			return nil, mistake("value", "%w", err)
		}
	}
	return p, nil
}

func (d Parameter) attribute() (sis.Attribute, *ConfigError) {
	value := reflect.ValueOf(d.Value)
	name := cmp.Or(d.Type, typeOf(value))
	t := valueTypes[name]
	a := sis.Attribute{
		Factor: 1, Format: t.format, Size: cmp.Or(d.Size, t.size), Decimals: d.Decimals, Command: name == "command",
		List: t.format == sis.Text || d.MaxLength > 0 || value.Kind() == reflect.Slice,
	}
	for _, phase := range d.Protected {
		a.Protected[phase-parameterMode] = true
	}
	switch {
	case t.fixed && a.Size != t.size:
		return a, mistake("size", "the type %s has the size %d", name, t.size)
	case t.format == sis.Float && a.Size < 4:
		return a, mistake("size", "a float has the size 4 or 8")
	case a.Size == 1 && !a.List:
		return a, mistake("size", "only a list can have the size 1; give it a max_length")
	case a.Command && (a.List || d.Value != nil):
		return a, mistake("type", "a command has neither a value nor a max_length")
	case t.fixed && (d.Min != nil || d.Max != nil):
		return a, mistake("type", "the type %s has no min and max", name)
	case d.Fails && !a.Command:
		return a, mistake("fails", `fails goes with type = "command"`)
	}
	return a, nil
}

func (p *parameter) setLimit(limit *[]byte, key string, value any) *ConfigError {
	if value == nil {
		return nil
	}
	single := p.attribute
	single.List = false
	data, err := single.Encode(value)
	if err != nil {
		return mistake(key, "%s: %w", key, err)
	}
	*limit = data
	return nil
}

// makeRoom leaves a list empty, and a number at 0 or the limit nearest to that.
func (d Parameter) makeRoom(p *parameter) *ConfigError {
	size := p.attribute.Size
	if !p.attribute.List {
		p.capacity, p.value = size, make([]byte, size)
		switch p.checkLimits(p.value) {
		case sis.BelowMinimum:
			copy(p.value, p.min)
		case sis.AboveMaximum:
			copy(p.value, p.max)
		}
		return nil
	}
	most, given := sis.MaxList/size, 0
	if value := reflect.ValueOf(d.Value); value.Kind() == reflect.Slice || value.Kind() == reflect.String {
		given = value.Len()
	}
	if d.MaxLength > most {
		return mistake("max_length", "max_length is %d, but a list holds %d entries of this size", d.MaxLength, most)
	}
	p.capacity = size * cmp.Or(d.MaxLength, min(max(given, defaultCapacity), most))
	return nil
}
