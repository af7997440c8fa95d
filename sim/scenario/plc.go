package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// PLC is an S7 CPU on a device's bus.
type PLC struct {
	Device  string `toml:"device"`
	Station *int   `toml:"station" min:"0" max:"126"`
	Status  string `toml:"status" oneof:"STOP START RUN UNKNOWN"`

	// DB maps the number of each data block to its size in bytes.
	DB    map[int]int `toml:"db" min:"1" max:"65536"`
	Sizes Sizes       `toml:"sizes"`
	// Load names a binary dump for a data block, relative to the scenario file.
	// Only the function [Load] reads them; it puts them into Images.
	Load map[int]string `toml:"load"`
	// Images holds the first bytes of data blocks. An image makes its block
	// exist, and sets its size unless DB gives a larger one.
	Images map[int][]byte `toml:"-"`
	// Values are stored on top of the images; see [plcmodel.ParseValues].
	Values  map[string]any    `toml:"values"`
	Motions []plcmodel.Motion `toml:"motion" maxlen:"4096"`

	// ResponseTime is the CPU's share of an exchange when timing is realistic.
	ResponseTime time.Duration `toml:"response_time" min:"0s" max:"1h"`
	// Baud is the station's own rate. If it is set and differs from the
	// device's, the station is not heard.
	Baud int `toml:"baud" oneof:"9600 19200 45450 93750 187500 500000 1500000 3000000 6000000 12000000"`

	// PDUSize is the longest S7 PDU that the CPU agrees to.
	PDUSize int `toml:"pdu_size" min:"112" max:"960"`
	// MaxConnections is how many S7 connections the CPU serves at once.
	MaxConnections int `toml:"max_connections" min:"1" max:"4096"`
	// WriteProtected refuses requests that write, stop, start or set the clock.
	WriteProtected bool `toml:"write_protected"`

	// The rest is what the CPU tells S7 clients about itself, in printable ASCII.
	OrderCode string `toml:"order_code"`
	// FirmwareVersion is three numbers, such as "3.2.6".
	FirmwareVersion string `toml:"firmware_version"`
	ModuleType      string `toml:"module_type"`
	ModuleName      string `toml:"module_name"`
	StationName     string `toml:"station_name"`
	Plant           string `toml:"plant"`
	Copyright       string `toml:"copyright"`
	SerialNumber    string `toml:"serial_number" accept:"integer"`
}

// Sizes gives the areas M, I and Q in bytes, C and T in elements. Nil takes the
// size of [plcmodel.DefaultSizes]; a PLC does not have an area of size 0.
type Sizes struct {
	M *int `toml:"M" min:"0" max:"65536"`
	I *int `toml:"I" min:"0" max:"65536"`
	Q *int `toml:"Q" min:"0" max:"65536"`
	C *int `toml:"C" min:"0" max:"65536"`
	T *int `toml:"T" min:"0" max:"65536"`
}

// Build returns the CPU that p describes, with its images and then its values
// in memory. The seed chooses its noise.
func (p PLC) Build(seed uint64, c clock.Clock) (*plcmodel.CPU, error) {
	p = p.withDefaults()
	if unread := p.unreadDumps(); len(unread) > 0 {
		return nil, fmt.Errorf("DB%d: %s", unread[0], dumpNotRead)
	}
	config := p.config()
	config.Seed, config.Clock = seed, c
	var err error
	if config.Mode, err = plcmodel.ParseMode(p.Status); err != nil {
		return nil, err
	}
	values, err := plcmodel.ParseValues(p.Values)
	if err != nil {
		return nil, err
	}
	cpu, err := plcmodel.New(config)
	if err != nil {
		return nil, err
	}
	images := make([]plcmodel.Value, 0, len(p.Images)+len(values))
	for db, image := range p.Images {
		start := plcmodel.Address{Location: plcmodel.Location{Area: plcmodel.DB, DB: db}}
		images = append(images, plcmodel.Value{Address: start, Data: image})
	}
	if err := cpu.Set(append(images, values...)...); err != nil {
		return nil, err
	}
	return cpu, nil
}

func (p PLC) withDefaults() PLC {
	fill(&p.Station, 2)
	p.Status = cmp.Or(p.Status, "RUN")
	sizes := plcmodel.DefaultSizes()
	fill(&p.Sizes.M, sizes.M)
	fill(&p.Sizes.I, sizes.I)
	fill(&p.Sizes.Q, sizes.Q)
	fill(&p.Sizes.C, sizes.C)
	fill(&p.Sizes.T, sizes.T)
	p.DB = p.blockSizes()
	return p.withS7Defaults()
}

// blockSizes returns DB itself unless an image changes it.
func (p PLC) blockSizes() map[int]int {
	var grown map[int]int
	for db, image := range p.Images {
		if len(image) <= p.DB[db] {
			continue
		}
		if grown == nil {
			grown = make(map[int]int, len(p.DB)+len(p.Images))
			maps.Copy(grown, p.DB)
		}
		grown[db] = len(image)
	}
	if grown == nil {
		return p.DB
	}
	return grown
}

// config needs the defaults filled in.
func (p PLC) config() plcmodel.Config {
	s := p.Sizes
	return plcmodel.Config{
		DBs:     p.DB,
		Sizes:   plcmodel.Sizes{M: *s.M, I: *s.I, Q: *s.Q, C: *s.C, T: *s.T},
		Motions: p.Motions,
	}
}

const dumpNotRead = "a dump is read only when the scenario is loaded from a file; here, give the bytes as values"

func (p PLC) unreadDumps() []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(p.Load)), func(db int) bool {
		_, read := p.Images[db]
		return read
	})
}
