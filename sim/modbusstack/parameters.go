package modbusstack

import (
	"cmp"
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// tick is the unit of the vendor's two client times.
const tick = 100 * time.Millisecond

// Parameters configure the stack until the host does. Zero takes the default.
type Parameters struct {
	// Mode is "message" by default.
	Mode string `toml:"mode" oneof:"message io"`
	// ServerSockets, 4 by default, are for clients of the card. The rest of 16 are for its own requests.
	ServerSockets *int `toml:"server_sockets" min:"0" max:"16"`
	// AnswerTimeout is 2 s by default, and KeepOpen 1 s. Both are rounded up to 100 ms.
	AnswerTimeout time.Duration `toml:"answer_timeout" min:"100ms" max:"100m"`
	KeepOpen      time.Duration `toml:"keep_open" min:"100ms" max:"100m"`
	// IdleTimeout, 30 s by default, drops a silent client.
	IdleTimeout time.Duration `toml:"idle_timeout" min:"20ms" max:"65535ms"`
	// Swap, the default, gives the host registers with their low byte first.
	Swap *bool `toml:"swap"`
	// ReadOutputs lets functions 1, 3 and 23 read the output image in I/O mode.
	ReadOutputs bool `toml:"read_outputs"`
}

func (p Parameters) config() omb.Config {
	ticks := func(d time.Duration) uint32 { return uint32((d + tick - 1) / tick) }
	c := omb.Config{
		ServerSockets: uint32(*cmp.Or(p.ServerSockets, new(4))), IdleTimeout: uint32(p.IdleTimeout / time.Millisecond),
		AnswerTimeout: ticks(cmp.Or(p.AnswerTimeout, 2*time.Second)), KeepOpen: ticks(cmp.Or(p.KeepOpen, time.Second)),
	}
	if p.Mode == "io" {
		c.Mode = omb.IOMode
	}
	if p.Swap == nil || *p.Swap {
		c.Swap = 1
	}
	if p.ReadOutputs {
		c.Flags = omb.ReadOutputs
	}
	return c
}

const configFormat = 1

// configFile is the content of [rcx.ConfigFile].
type configFile struct {
	Format int        `toml:"format" min:"1"`
	Modbus Parameters `toml:"modbus"`
}

// CheckConfig implements [rcx.Stack].
func (s *Stack) CheckConfig(file []byte) error {
	_, err := s.readConfig(file)
	return err
}

func (s *Stack) readConfig(file []byte) (omb.Config, error) {
	config := configFile{Modbus: s.config.Parameters}
	if file == nil {
		return config.Modbus.config(), nil
	}
	document, err := tomlfile.Parse(rcx.ConfigFile, file)
	if err != nil {
		return omb.Config{}, err
	}
	if format, _ := document.Value("format").(int64); format > configFormat {
		return omb.Config{}, fmt.Errorf("%s has format %d, which needs a newer netx-sim", rcx.ConfigFile, format)
	}
	err = document.Decode(&config)
	return config.Modbus.config(), err
}
