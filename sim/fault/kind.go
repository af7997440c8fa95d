package fault

// Kind is the word of the key effect. docs/faults.md describes each.
type Kind string

// What can happen to a request and its answer.
const (
	Ignore   Kind = "ignore"   // the request is lost
	Double   Kind = "double"   // the answer comes twice
	Late     Kind = "late"     // the request is carried out at once, and answered after For
	Reorder  Kind = "reorder"  // the answer comes after the next one, or after For
	Corrupt  Kind = "corrupt"  // bits are flipped
	Truncate Kind = "truncate" // the answer has only Bytes of its data
)

// What can happen on the bus and in the CPU.
const (
	Leave      Kind = "leave"       // the station is gone
	LoseToken  Kind = "lose_token"  // the gateway is out of the ring
	EmptyCOTP  Kind = "empty_cotp"  // an empty packet comes before the answer
	ItemLength Kind = "item_length" // a failed item has a length, but no data
)

// What can happen to a connection.
const (
	Refuse   Kind = "refuse"   // a client is turned away
	Reset    Kind = "reset"    // it ends with RST
	Close    Kind = "close"    // it ends after Bytes of a frame
	Silence  Kind = "silence"  // it stays open, and nothing moves
	Slice    Kind = "slice"    // a frame comes in pieces of Bytes
	Throttle Kind = "throttle" // it moves Rate bytes a second
)

// What can happen in the dual-port memory.
const (
	NoAck       Kind = "no_ack"       // the packet stays in the send mailbox
	FullQueue   Kind = "full_queue"   // the device accepts no packets
	WrongID     Kind = "wrong_id"     // the answer has another ulId
	WrongLength Kind = "wrong_length" // the answer has another ulLen
	Indication  Kind = "indication"   // an indication comes before the answer
	Stuck       Kind = "stuck"        // the device does not answer a handshake bit
	LoseReady   Kind = "lose_ready"   // READY is low
	Fatal       Kind = "fatal"        // the device stops with a system error
)

// What can happen to flash and EEPROM.
const (
	Full       Kind = "full"
	WriteError Kind = "write_error"
	PowerLoss  Kind = "power_loss" // the power goes in the middle of the access
)

// kind says which further keys go with an effect.
type kind struct {
	takes []string
	// needs is the key that it cannot do without, with an example.
	needs, example string
	// ops, unless empty, are the only ones on which it can act.
	ops []string
}

var (
	lasting = kind{takes: []string{"for"}}
	writing = []string{"block", "write", "delete"}
)

var kinds = map[Kind]kind{
	Late:        {takes: []string{"for"}, needs: "for", example: `"2s"`},
	Reorder:     lasting,
	Corrupt:     {takes: []string{"offset", "mask"}},
	Truncate:    {takes: []string{"bytes"}},
	Leave:       lasting,
	LoseToken:   lasting,
	ItemLength:  {takes: []string{"bytes"}, ops: []string{"read"}},
	Refuse:      {takes: []string{"for"}, ops: []string{"accept"}},
	Close:       {takes: []string{"bytes"}},
	Silence:     lasting,
	Slice:       {takes: []string{"bytes", "gap"}, ops: []string{"send"}},
	Throttle:    {takes: []string{"rate"}, needs: "rate", example: "1200", ops: []string{"send", "receive"}},
	NoAck:       lasting,
	FullQueue:   lasting,
	WrongLength: {takes: []string{"bytes"}},
	Indication:  {takes: []string{"indication"}},
	Stuck:       {takes: []string{"for"}, ops: []string{"send", "receive", "input", "output", "cos", "watchdog"}},
	LoseReady:   lasting,
	Full:        {ops: []string{"block", "write"}},
	WriteError:  {ops: writing},
	PowerLoss:   lasting,
}
