package mpistack

import (
	"fmt"
	"net/netip"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

const configFormat = 1

// configFile is the content of [rcx.ConfigFile].
type configFile struct {
	Format  int        `toml:"format" min:"1"`
	MPI     Parameters `toml:"mpi"`
	Network struct {
		IP string `toml:"ip"`
	} `toml:"network"`
}

// CheckConfig implements [rcx.Stack].
func (s *Stack) CheckConfig(file []byte) error {
	_, _, err := s.readConfig(file)
	return err
}

// StaticIP returns the address that the configuration file gave at the last
// start. It is not valid if there was none.
func (s *Stack) StaticIP() netip.Addr { return s.staticIP }

func (s *Stack) readConfig(file []byte) (Parameters, netip.Addr, error) {
	config := configFile{MPI: s.config.Parameters.withDefaults()}
	if file == nil {
		return config.MPI, netip.Addr{}, nil
	}
	config.MPI.Tqui = new(*config.MPI.Tqui) // the decoder must not write through to the scenario
	if err := config.decode(file); err != nil {
		return Parameters{}, netip.Addr{}, err
	}
	if config.Network.IP == "" {
		return config.MPI, netip.Addr{}, nil
	}
	ip, err := netip.ParseAddr(config.Network.IP)
	if err != nil || !ip.Is4() || ip.IsUnspecified() || ip.IsMulticast() {
		return Parameters{}, netip.Addr{}, fmt.Errorf("%s: ip %s is no IPv4 address of a device", rcx.ConfigFile, tomlfile.Quote(config.Network.IP))
	}
	return config.MPI, ip, nil
}

func (c *configFile) decode(file []byte) error {
	document, err := tomlfile.Parse(rcx.ConfigFile, file)
	if err != nil {
		return err
	}
	if format, _ := document.Value("format").(int64); format > configFormat {
		return fmt.Errorf("%s has format %d, which needs a newer netx-sim", rcx.ConfigFile, format)
	}
	if err := document.Decode(c); err != nil {
		return err
	}
	if err := c.MPI.Validate(); err != nil {
		return fmt.Errorf("%s: %w", rcx.ConfigFile, err)
	}
	return nil
}
