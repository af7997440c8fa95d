package mpistack

import (
	"cmp"

	"github.com/netx-sim/netx-sim/internal/keyerr"
	"github.com/netx-sim/netx-sim/internal/netlink"
)

// Parameters are the settings of the MPI task and its bus. A field left at zero
// takes the default of the Netlink-MPI manual, section 1.1. Times are in bits.
type Parameters struct {
	Address int  `toml:"address" min:"0" max:"126"`
	Baud    int  `toml:"baud" oneof:"9600 19200 45450 93750 187500 500000 1500000 3000000 6000000 12000000"`
	Tsl     int  `toml:"tsl" min:"37" max:"16383"`
	MinTsdr int  `toml:"min_tsdr" min:"1" max:"1023"`
	MaxTsdr int  `toml:"max_tsdr" min:"1" max:"1023"`
	Tqui    *int `toml:"tqui" min:"0" max:"127"`
	Tset    int  `toml:"tset" min:"1" max:"255"`
	Ttr     int  `toml:"ttr" min:"256" max:"16777215"`
	Gap     int  `toml:"gap" min:"1" max:"100"`
	HSA     int  `toml:"hsa" min:"1" max:"126"`

	// Links is how many stations can be connected at once.
	Links int `toml:"links" min:"1" max:"127"`
	// MaxWrite is the longest write in bytes. Some clients stop at 212.
	MaxWrite int `toml:"max_write" min:"2" max:"216"`
}

func (p Parameters) withDefaults() Parameters {
	return Parameters{
		Address: p.Address, Baud: cmp.Or(p.Baud, 187500), Tsl: cmp.Or(p.Tsl, 415),
		MinTsdr: cmp.Or(p.MinTsdr, 60), MaxTsdr: cmp.Or(p.MaxTsdr, 400),
		Tqui: cmp.Or(p.Tqui, new(1)), Tset: cmp.Or(p.Tset, 1), Ttr: cmp.Or(p.Ttr, 10000),
		Gap: cmp.Or(p.Gap, 20), HSA: cmp.Or(p.HSA, 31),
		Links: cmp.Or(p.Links, 32), MaxWrite: cmp.Or(p.MaxWrite, netlink.MaxWrite),
	}
}

// Validate checks that the parameters fit each other. The range of each stands in its tag.
func (p Parameters) Validate() error {
	p = p.withDefaults()
	switch {
	case p.Address > p.HSA:
		return keyerr.Errorf("address", "the gateway's address %d is above hsa, which is %d, so it would never get the token; raise hsa", p.Address, p.HSA)
	case p.MinTsdr > p.MaxTsdr:
		return keyerr.Errorf("min_tsdr", "min_tsdr %d is above max_tsdr, which is %d", p.MinTsdr, p.MaxTsdr)
	case p.MaxTsdr >= p.Tsl:
		return keyerr.Errorf("tsl", "tsl %d must be above max_tsdr, which is %d, or the gateway gives up before a station may answer", p.Tsl, p.MaxTsdr)
	}
	return nil
}
