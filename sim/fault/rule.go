package fault

import (
	"strconv"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/keyerr"
)

// Rule describes one fault: where it strikes, when, and what it does. It is the
// [[fault]] table of a scenario. docs/faults.md says which keys go with which seam.
type Rule struct {
	// Name stands in the journal and picks the rule's random stream.
	Name string `toml:"name"`
	// Device limits the rule to one device or fleet.
	Device string `toml:"device"`
	// On is the seam. The default is "mpi".
	On    string `toml:"on" oneof:"mpi s7 tcp udp mailbox dpm flash eeprom modbus sis"`
	Match Match  `toml:"match"`

	// From and Until limit the rule to a time after it was armed. Zero is no limit.
	From  time.Duration `toml:"from" min:"0s"`
	Until time.Duration `toml:"until" min:"0s"`
	// After is how many matches pass before the rule may fire.
	After int `toml:"after" min:"0"`
	// Count is how often the rule fires at most. Zero means no limit.
	Count int `toml:"count" min:"1"`
	// Every lets the rule fire on every nth match past After.
	Every int `toml:"every" min:"1"`
	// Probability is the chance that a match which is due fires. Nil means 1.
	Probability *float64 `toml:"probability" min:"0" max:"1"`

	// Error answers with this code of the seam, a name such as "CON_TO" or a
	// number, and the request is not carried out.
	Error string `toml:"error" accept:"integer"`
	// Delay holds the request back for this long, and Jitter for up to so much longer.
	Delay  time.Duration `toml:"delay" min:"0s" max:"24h"`
	Jitter time.Duration `toml:"jitter" min:"0s" max:"24h"`
	// Drop loses the answer. The request itself is carried out.
	Drop bool `toml:"drop"`
	// Effect names anything else that can go wrong: one of the [Kind] constants.
	Effect string `toml:"effect" oneof:"ignore double late reorder corrupt truncate leave lose_token empty_cotp item_length refuse reset close silence slice throttle no_ack full_queue wrong_id wrong_length indication stuck lose_ready fatal full write_error power_loss"`

	// For is how long a lasting effect lasts. Zero means until the rule is removed.
	For time.Duration `toml:"for" min:"0s"`
	// Bytes is how much of a frame gets through, or the size of a slice.
	Bytes int `toml:"bytes" min:"1" max:"65535"`
	// Gap is the pause between two slices. Nil means 10 ms.
	Gap *time.Duration `toml:"gap" min:"0s" max:"1h"`
	// Rate is the bytes per second of a throttle.
	Rate int `toml:"rate" min:"1"`
	// Offset and Mask pick the bits to corrupt. Without them the seed picks one.
	Offset *int  `toml:"offset" min:"0"`
	Mask   uint8 `toml:"mask" min:"1"`
	// Indication is the command of an unasked indication.
	Indication string `toml:"indication" accept:"integer"`
}

// Fits checks that a device with this many channels has the one that the rule names.
func (r Rule) Fits(channels int) error {
	// The folders of flash do not depend on the channels.
	if number, err := strconv.Atoi(r.Match.Channel); err == nil && number >= channels && !strings.EqualFold(r.On, Flash.String()) {
		return keyerr.Errorf("match.channel", "the device has no channel %d, so this can never match", number)
	}
	return nil
}

// Match selects requests. A field that is left out matches all of them.
type Match struct {
	// Op is what is being done. Each seam has its own words.
	Op      string `toml:"op" oneof:"read write status disconnect setup stop start clock blocks password accept receive send boot now input output cos watchdog block delete command"`
	Station *int   `toml:"station" min:"0" max:"126"`
	// Area is DB, M, I, Q, C or T; E, A and Z are understood too.
	Area string `toml:"area" oneof:"DB M I Q C T E A Z"`
	DB   *int   `toml:"db" min:"0" max:"65535"`
	// Address matches requests that touch it, such as "DB1.DBW4".
	Address string `toml:"address"`
	// Face is the way by which the request came in.
	Face string `toml:"face" oneof:"netlink tunnel mailbox s7 netx node client server mstr line"`
	// Channel is "system", or a communication channel from "0" to "3".
	Channel string `toml:"channel" accept:"integer" oneof:"system 0 1 2 3"`
	// Command is a packet's ulCmd, by name or number.
	Command string `toml:"command" accept:"integer"`
	// File is a name in flash, in any letter case; * and ? are wildcards.
	File string `toml:"file"`
	// Zone is one of the security memory.
	Zone int `toml:"zone" min:"1" max:"3"`
}
