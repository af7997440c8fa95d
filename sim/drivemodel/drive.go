package drivemodel

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// Drive is one modelled drive. It is safe for concurrent use. It has no timers: what
// has fallen due happens when somebody looks.
type Drive struct {
	config Config
	clock  clock.Clock

	mu         sync.Mutex
	parameters map[sis.IDN]*parameter
	running    []*parameter // commands, in the order in which they end
	phases     phases
	serial     serial
}

// New builds a drive. A mistake that the tags of [Config] cannot tell is a [*ConfigError].
func New(config Config, c clock.Clock) (*Drive, error) {
	config = config.WithDefaults()
	config.Parameters = slices.Clone(config.Parameters) // the check respells words
	if err := tomlfile.Check(&config); err != nil {
		return nil, err
	}
	parameters, err := config.build()
	if err != nil {
		return nil, err
	}
	return &Drive{
		config: config, clock: c, parameters: parameters,
		phases: phases{current: uint8(config.Phase)}, serial: newSerial(config.Baud),
	}, nil
}

// lock brings the drive up to the present.
func (d *Drive) lock() {
	d.mu.Lock()
	d.catchUp()
}

func (d *Drive) catchUp() {
	if len(d.running) > 0 || d.phases.next != 0 {
		now := d.clock.Now()
		d.phases.catchUp(now)
		d.endCommands(now)
	}
}

// Address returns the drive's station address.
func (d *Drive) Address() int { return *d.config.Address }

// Route returns the addresses that lead to the drive, with its own as the last.
func (d *Drive) Route() []int { return append(slices.Clone(d.config.Via), d.Address()) }

// IDNs returns the drive's parameters in order.
func (d *Drive) IDNs() []sis.IDN { return slices.Sorted(maps.Keys(d.parameters)) }

// Get returns a parameter's value, as [sis.Attribute.Decode] does. idn is such as "S-0-0044".
func (d *Drive) Get(idn string) (any, error) {
	p, err := d.find(idn)
	if err != nil {
		return nil, err
	}
	d.lock()
	defer d.mu.Unlock()
	return p.attribute.Decode(p.current(d))
}

// Set changes a parameter's value, within its limits but whatever its protection. A value
// that the drive derives, such as the actual velocity, stays as set from then on.
func (d *Drive) Set(idn string, value any) error {
	p, err := d.find(idn)
	if err != nil {
		return err
	}
	d.lock()
	defer d.mu.Unlock()
	if err := p.set(value); err != nil {
		return fmt.Errorf("%s: %w", idn, err)
	}
	return nil
}

func (d *Drive) find(text string) (*parameter, error) {
	idn, err := sis.ParseIDN(text)
	if err != nil {
		return nil, err
	}
	if d.parameters[idn] == nil {
		return nil, fmt.Errorf("drive %d has no %v: %w", d.Address(), idn, sis.NoIDN)
	}
	return d.parameters[idn], nil
}

// State is how a drive stands.
type State struct {
	// Phase is 2 or 4.
	Phase int
	// Warning and Error are the bits that its reactions carry.
	Warning, Error bool
	Enabled        bool
	// Baud is the rate in use, and Gap the longest pause within a telegram.
	Baud int
	Gap  time.Duration
}

// State returns how the drive stands now.
func (d *Drive) State() State {
	d.lock()
	defer d.mu.Unlock()
	return State{
		Phase: int(d.phases.current), Warning: d.hasWarning(), Error: d.hasError(), Enabled: d.isEnabled(),
		Baud: d.serial.baudAt(d.clock.Now()), Gap: d.serial.valid.gap,
	}
}

func (d *Drive) hasError() bool { return d.parameters[idnErrors].number() != 0 }

func (d *Drive) hasWarning() bool { return d.parameters[idnWarnings].number() != 0 }

func (d *Drive) isEnabled() bool {
	return d.phases.current == operatingMode && !d.hasError() && d.parameters[idnControlWord].number()&enableBits == enableBits
}
