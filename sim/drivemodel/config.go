package drivemodel

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// The limits of one drive.
const (
	maxParameters = 4096
	maxMemory     = 1 << 20 // for all lists at their largest
	maxIdentity   = 40      // characters, as service 00 has them
)

// Config describes a drive. Every field is optional.
type Config struct {
	// Address is the drive's station address. The default is 1.
	Address *int `toml:"address" min:"0" max:"126"`
	// Via puts the drive behind others: the addresses that lead to it, nearest the master first.
	Via []int `toml:"via" min:"0" max:"126" maxlen:"7"`
	// Groups are the group addresses that the drive listens to.
	Groups []int `toml:"groups" min:"200" max:"253" maxlen:"54"`
	// Interface is "rs232", which refuses a damaged telegram, or "rs485", which stays silent.
	Interface string `toml:"interface" oneof:"rs232 rs485"`
	// Baud is the rate after power-up.
	Baud int `toml:"baud" oneof:"9600 19200 38400 57600 115200"`

	// Firmware and TypeCode are what the drive tells about itself.
	Firmware string `toml:"firmware"`
	TypeCode string `toml:"type_code"`

	// Phase is 4, the operating mode, or 2, the parameter mode.
	Phase int `toml:"phase" oneof:"2 4"`
	// SwitchTime is how long a change of phase takes, and CommandTime how long a command runs.
	SwitchTime  time.Duration `toml:"switch_time" min:"0s" max:"1h"`
	CommandTime time.Duration `toml:"command_time" min:"0s" max:"1h"`

	// Values gives parameters their values by IDN; see [sis.Attribute.Encode]. An IDN
	// that the drive lacks is added, with a type that fits the value.
	Values map[string]any `toml:"parameters"`
	// Parameters are added to the built-in ones, or replace them.
	Parameters []Parameter `toml:"parameter" maxlen:"4096"`
}

// WithDefaults returns the config with all that was left out filled in.
func (c Config) WithDefaults() Config {
	c.Address = cmp.Or(c.Address, new(1))
	c.Interface, c.Baud, c.Phase = cmp.Or(c.Interface, "rs232"), cmp.Or(c.Baud, 9600), cmp.Or(c.Phase, operatingMode)
	c.Firmware, c.TypeCode = cmp.Or(c.Firmware, "FWA-INDRV*-MPB-04VRS (netx-sim)"), cmp.Or(c.TypeCode, "HCS02.1E-W0012 (netx-sim)")
	return c
}

// ConfigError is one mistake in a [Config]. [New] joins all that it finds.
type ConfigError struct {
	// Path leads to the key: names, and indexes into lists.
	Path []any
	Err  error
}

// Error gives the cause.
func (e *ConfigError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *ConfigError) Unwrap() error { return e.Err }

func mistake(key, format string, args ...any) *ConfigError {
	return &ConfigError{Path: []any{key}, Err: fmt.Errorf(format, args...)}
}

func checkText(key, text string, limit int) *ConfigError {
	switch {
	case strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }):
		return mistake(key, "%s %s must be printable ASCII", key, tomlfile.Quote(text))
	case len(text) > limit:
		return mistake(key, "%s has %d characters; the limit is %d", key, len(text), limit)
	}
	return nil
}

// builder collects a drive's parameters and the mistakes in their description.
type builder struct {
	parameters map[sis.IDN]*parameter
	// failed keeps a bad definition from being blamed on its value too.
	failed   map[sis.IDN]bool
	mistakes []error
}

func (c *Config) build() (map[sis.IDN]*parameter, error) {
	b := builder{parameters: builtIn(), failed: map[sis.IDN]bool{}}
	b.note(checkText("firmware", c.Firmware, maxIdentity))
	b.note(checkText("type_code", c.TypeCode, maxIdentity))
	b.define(c.Parameters)
	b.assign(c.Values)
	memory := 0
	for _, p := range b.parameters {
		memory += p.capacity
	}
	if len(b.parameters) > maxParameters || memory > maxMemory {
		b.note(mistake("parameters", "the drive has %d parameters with room for %d bytes; the limits are %d and %d",
			len(b.parameters), memory, maxParameters, maxMemory))
	}
	return b.parameters, errors.Join(b.mistakes...)
}

func (b *builder) note(e *ConfigError, within ...any) {
	if e != nil {
		b.mistakes = append(b.mistakes, &ConfigError{Path: append(within, e.Path...), Err: e.Err})
	}
}

func (b *builder) define(definitions []Parameter) {
	seen := map[sis.IDN]bool{}
	for i, definition := range definitions {
		idn, err := sis.ParseIDN(definition.IDN)
		if err != nil {
			b.note(mistake("idn", "%w", err), "parameter", i)
			continue
		}
		p, wrong := definition.build()
		if seen[idn] {
			wrong = mistake("idn", "%v is defined twice", idn)
		}
		b.note(wrong, "parameter", i)
		if seen[idn], b.failed[idn] = true, wrong != nil; wrong == nil {
			b.parameters[idn] = p
		}
	}
}

func (b *builder) assign(values map[string]any) {
	keys := map[sis.IDN]string{}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		idn, err := sis.ParseIDN(key)
		switch {
		case err != nil:
			b.note(mistake(key, "%w", err), "parameters")
		case keys[idn] != "":
			b.note(mistake(key, "%s and %s are the same parameter", keys[idn], key), "parameters")
		case !b.failed[idn]:
			keys[idn] = key
			if err := b.assignOne(idn, values[key]); err != nil {
				b.note(mistake(key, "%v: %w", idn, err), "parameters")
			}
		}
	}
}

func (b *builder) assignOne(idn sis.IDN, value any) error {
	if p := b.parameters[idn]; p != nil {
		return p.set(value)
	}
	p, wrong := Parameter{Value: value}.build()
	if wrong != nil {
		return wrong.Err
	}
	b.parameters[idn] = p
	return nil
}
