package journal

import (
	"encoding/hex"
	"time"
)

// Format is the version of the JSON form of [Entry].
const Format = 1

// Kind says what an entry is about.
type Kind string

// The kinds of entry.
const (
	Start      Kind = "start"      // the first entry; it carries Format
	Request    Kind = "request"    // from a host or client to the device
	Answer     Kind = "answer"     // from the device
	Indication Kind = "indication" // from the device, unasked
	Fault      Kind = "fault"      // a rule fired
	Violation  Kind = "violation"  // the host broke the protocol
	Event      Kind = "event"      // an action was carried out
	State      Kind = "state"      // the device or one of its parts changed state
	Connect    Kind = "connect"    // a client came
	Disconnect Kind = "disconnect" // a client went
	Note       Kind = "note"       // why something was refused or ignored
)

// Entry is one line of the journal. Fields that do not apply are empty.
type Entry struct {
	// Seq counts from 1 without gaps.
	Seq    uint64    `json:"seq"`
	Time   time.Time `json:"time"`
	Kind   Kind      `json:"kind"`
	Format int       `json:"format,omitempty"`
	Device string    `json:"device,omitempty"`
	// Face is where it happened, such as "netlink" or "mailbox".
	Face string `json:"face,omitempty"`
	// Client numbers the connections of a face from 1. On the face "mailbox" it is
	// 0 for the system mailbox and n+1 for that of channel n.
	Client int `json:"client,omitempty"`

	// Command names the rcX packet.
	Command string `json:"command,omitempty"`
	// Op, Station, Address and Size describe an access to a PLC.
	Op      string `json:"op,omitempty"`
	Station *int   `json:"station,omitempty"`
	Address string `json:"address,omitempty"`
	Size    int    `json:"size,omitempty"`
	// Result names the code of an answer.
	Result string `json:"result,omitempty"`

	// Rule names the fault that fired, or the rule that the host broke.
	Rule string `json:"rule,omitempty"`
	Text string `json:"text,omitempty"`
	// Data is the whole frame or packet.
	Data Bytes `json:"data,omitempty"`
}

// Bytes is written as hexadecimal text.
type Bytes []byte

// MarshalText implements [encoding.TextMarshaler].
func (b Bytes) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, b), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (b *Bytes) UnmarshalText(text []byte) (err error) {
	*b, err = hex.AppendDecode(nil, text)
	return err
}
