package sisstack

import (
	"cmp"
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

const configFormat = 1

// Parameters are the settings of the master. A field left at zero takes its default.
type Parameters struct {
	// Timeout is how long it waits for a reaction. The default is 500 ms.
	Timeout time.Duration `toml:"timeout" min:"1ms" max:"1h"`
	// Repeats is how often it sends a command again that the drive did not take. The default is 2.
	Repeats *int `toml:"repeats" min:"0" max:"100"`
}

// configFile is the content of [rcx.ConfigFile].
type configFile struct {
	Format int        `toml:"format" min:"1"`
	SIS    Parameters `toml:"sis"`
}

// CheckConfig implements [rcx.Stack].
func (s *Stack) CheckConfig(file []byte) error {
	_, err := s.readConfig(file)
	return err
}

func (s *Stack) readConfig(file []byte) (Parameters, error) {
	given := s.config.Parameters
	config := configFile{SIS: Parameters{Timeout: cmp.Or(given.Timeout, 500*time.Millisecond), Repeats: cmp.Or(given.Repeats, new(2))}}
	if file == nil {
		return config.SIS, nil
	}
	document, err := tomlfile.Parse(rcx.ConfigFile, file)
	if err != nil {
		return Parameters{}, err
	}
	if format, _ := document.Value("format").(int64); format > configFormat {
		return Parameters{}, fmt.Errorf("%s has format %d, which needs a newer netx-sim", rcx.ConfigFile, format)
	}
	err = document.Decode(&config)
	return config.SIS, err
}
