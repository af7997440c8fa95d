package fault

import "time"

// Rule describes one fault: where it strikes, when, and what it does. It is the
// [[fault]] table of a scenario.
type Rule struct {
	// Name stands in the journal and picks the rule's random stream.
	Name string `toml:"name"`
	// Device limits the rule to one device or fleet.
	Device string `toml:"device"`
	// On is the seam. The default is "mpi".
	On    string `toml:"on" oneof:"mpi"`
	Match Match  `toml:"match"`

	// After is how many matches pass before the rule may fire.
	After int `toml:"after" min:"0"`
	// Count is how often the rule fires at most. Zero means no limit.
	Count int `toml:"count" min:"1"`
	// Every lets the rule fire on every nth match past After.
	Every int `toml:"every" min:"1"`
	// Probability is the chance that a match which is due fires. Nil means 1.
	Probability *float64 `toml:"probability" min:"0" max:"1"`

	// Error answers with this code, a name such as "CON_TO" or a number,
	// and the request is not carried out.
	Error string `toml:"error" accept:"integer"`
	// Delay holds the request back for this long.
	Delay time.Duration `toml:"delay" min:"0s" max:"24h"`
	// Drop loses the answer. The request itself is carried out.
	Drop bool `toml:"drop"`
}

// Match selects requests. A field that is left out matches all of them.
type Match struct {
	Station *int   `toml:"station" min:"0" max:"126"`
	Op      string `toml:"op" oneof:"read write status disconnect"`
	// Area is DB, M, I, Q, C or T; E, A and Z are understood too.
	Area string `toml:"area" oneof:"DB M I Q C T E A Z"`
	DB   *int   `toml:"db" min:"0" max:"65535"`
	// Address matches requests that touch it, such as "DB1.DBW4".
	Address string `toml:"address"`
	// Face is the way by which the request came in.
	Face string `toml:"face" oneof:"netlink mailbox"`
}
