package journal

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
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
	// Result may be several, with | between them.
	Result string `toml:"result" accept:"integer"`
	Rule   string `toml:"rule"`
	// Text, and Data in hexadecimal, match the entries that contain them.
	Text string `toml:"text"`
	Data string `toml:"data"`
}

// parameterName is the address of a SIS drive's parameter.
var parameterName = regexp.MustCompile(`^[SsPp]-[0-7]-[0-9]{4}$`)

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
	isParameter := parameterName.MatchString(f.Address)
	if f.Address != "" && !isParameter {
		if address, err = plcmodel.ParseAddress(f.Address); err != nil {
			return nil, keyerr.Errorf("address", "%w", err)
		}
	}
	if command, err := packet.ParseCmd(f.Command); err == nil {
		f.Command = command.String() // other faces have commands of other names
	}
	text, part, results := strings.ToLower(f.Text), string(data), strings.Split(f.Result, "|")
	return func(e *Entry) bool {
		return is(f.Kind, string(e.Kind)) && is(f.Device, e.Device) && is(f.Face, e.Face) && is(f.Command, e.Command) &&
			is(f.Op, e.Op) && slices.ContainsFunc(results, func(result string) bool { return is(result, e.Result) }) && is(f.Rule, e.Rule) &&
			(f.Station == nil || e.Station != nil && *e.Station == *f.Station) && (is(f.Address, e.Address) || !isParameter && e.touches(address)) &&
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
