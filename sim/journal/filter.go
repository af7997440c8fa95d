package journal

import (
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/netx-sim/netx-sim/internal/keyerr"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// Filter selects entries. A field that is left out matches all, and words match
// in any letter case.
type Filter struct {
	Kind    string `toml:"kind" oneof:"start request answer indication fault violation event state connect disconnect note"`
	Device  string `toml:"device"`
	Face    string `toml:"face"`
	Command string `toml:"command" accept:"integer"`
	Op      string `toml:"op"`
	Station *int   `toml:"station" min:"0"`
	// Address matches the accesses that touch it.
	Address string `toml:"address"`
	Result  string `toml:"result"`
	Rule    string `toml:"rule"`
	// Text, and Data in hexadecimal, match the entries that contain them.
	Text string `toml:"text"`
	Data string `toml:"data"`
}

// Compile checks the filter and returns its test.
func (f Filter) Compile() (func(*Entry) bool, error) {
	if err := tomlfile.Check(&f); err != nil {
		return nil, err
	}
	var address plcmodel.Address
	data, err := ParseBytes(f.Data)
	if err != nil {
		return nil, keyerr.Errorf("data", "%w", err)
	}
	if f.Address != "" {
		if address, err = plcmodel.ParseAddress(f.Address); err != nil {
			return nil, keyerr.Errorf("address", "%w", err)
		}
	}
	if command, err := packet.ParseCmd(f.Command); err == nil {
		f.Command = command.String() // other faces have commands of other names
	}
	text, part := strings.ToLower(f.Text), string(data)
	return func(e *Entry) bool {
		return is(f.Kind, string(e.Kind)) && is(f.Device, e.Device) && is(f.Face, e.Face) && is(f.Command, e.Command) &&
			is(f.Op, e.Op) && is(f.Result, e.Result) && is(f.Rule, e.Rule) &&
			(f.Station == nil || e.Station != nil && *e.Station == *f.Station) && (f.Address == "" || e.touches(address)) &&
			(text == "" || strings.Contains(strings.ToLower(e.Text), text)) && (part == "" || strings.Contains(string(e.Data), part))
	}, nil
}

func is(wanted, word string) bool { return wanted == "" || strings.EqualFold(wanted, word) }

// touches knows only the first byte of each item of a request with several.
func (e *Entry) touches(wanted plcmodel.Address) bool {
	items, size := strings.Split(e.Address, ", "), max(e.Size, 1)
	if len(items) > 1 {
		size = 1
	}
	from := wanted.Offset * wanted.Area.ElementSize()
	for _, item := range items {
		at, err := plcmodel.ParseAddress(item)
		start := at.Offset * at.Area.ElementSize()
		if err == nil && at.Area == wanted.Area && at.DB == wanted.DB && start < from+wanted.Size() && from < start+size {
			return true
		}
	}
	return false
}

// ParseBytes reads hexadecimal text, with or without spaces, colons and 0x.
func ParseBytes(text string) (Bytes, error) {
	digits := strings.NewReplacer("0x", "", "0X", "", ":", "", ",", "").Replace(strings.Join(strings.Fields(text), ""))
	data, err := hex.DecodeString(digits)
	if err != nil {
		return nil, fmt.Errorf(`%s is not bytes in hexadecimal, such as "01 02 ff"`, tomlfile.Quote(text))
	}
	return data, nil
}
