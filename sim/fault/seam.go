package fault

import (
	"slices"

	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// Seam is a place where faults enter a device.
type Seam uint8

// The seams.
const (
	MPI     Seam = iota // a request to a station on the bus
	S7                  // a PDU on ISO-on-TCP
	TCP                 // a connection, or bytes on it
	UDP                 // a NetIdent datagram
	Mailbox             // a packet from the host
	DPM                 // a start, or a handshake of the host
	Flash               // an access to a file
	EEPROM              // an access to the security memory
	Modbus              // a Modbus request
	SIS                 // a telegram to a drive
	seamCount
)

// String returns the word for the key on.
func (s Seam) String() string { return seams[s].name }

// seam says what the rules of one seam can match and do.
type seam struct {
	name string
	// matches are its keys of [Match] beside op, and ops and faces their words.
	matches, ops, faces []string
	// basics are those of error, delay and drop that it has.
	basics []string
	kinds  []Kind
	// parseError reads a code, and returns it with its name.
	parseError func(string) (uint32, string, error)
}

var (
	place  = []string{"station", "area", "db", "address"}
	basics = []string{"error", "delay", "drop"}
	// answers is what can happen to any request and its answer.
	answers = []Kind{Ignore, Double, Late, Reorder, Corrupt}
)

var seams = [seamCount]seam{
	MPI: {
		name: "mpi", matches: slices.Concat(place, []string{"face"}), faces: []string{"netlink", "tunnel", "mailbox"},
		ops:    []string{"read", "write", "status", "disconnect", "setup", "stop", "start", "clock", "blocks", "password"},
		basics: basics, kinds: slices.Concat(answers, []Kind{Truncate, Leave, LoseToken}), parseError: named(netlink.ParseError),
	},
	S7: {
		name: "s7", matches: place,
		ops:    []string{"read", "write", "status", "setup", "stop", "start", "clock", "blocks", "password"},
		basics: basics, kinds: slices.Concat(answers, []Kind{Truncate, Leave, EmptyCOTP, ItemLength}), parseError: named(s7.ParseError),
	},
	TCP: {
		name: "tcp", matches: []string{"face"}, faces: []string{"netlink", "s7", "netx", "server"}, ops: []string{"accept", "receive", "send"},
		basics: []string{"delay", "drop"}, kinds: []Kind{Refuse, Reset, Close, Silence, Slice, Throttle, Corrupt},
	},
	UDP: {
		name: "udp", ops: []string{"receive", "send"},
		basics: []string{"delay", "drop"}, kinds: []Kind{Double, Corrupt, Truncate, Silence, Throttle},
	},
	Mailbox: {
		name: "mailbox", matches: []string{"channel", "command"}, basics: basics,
		kinds: slices.Concat(answers, []Kind{NoAck, FullQueue, WrongID, WrongLength, Indication}), parseError: named(packet.ParseStatus),
	},
	DPM: {
		name: "dpm", matches: []string{"channel"}, ops: []string{"now", "boot", "send", "receive", "input", "output", "cos", "watchdog"},
		basics: []string{"error", "delay"}, kinds: []Kind{Stuck, LoseReady, Fatal}, parseError: named(dpm.ParseSystemError),
	},
	Flash: {
		name: "flash", matches: []string{"channel", "file"}, ops: []string{"block", "write", "read", "delete"},
		basics: []string{"error"}, kinds: []Kind{Full, WriteError, Corrupt, PowerLoss}, parseError: named(packet.ParseStatus),
	},
	Modbus: modbusSeam,
	SIS:    sisSeam,
	EEPROM: {
		name: "eeprom", matches: []string{"zone"}, ops: []string{"write", "read"},
		basics: []string{"error"}, kinds: []Kind{Full, WriteError, Corrupt, PowerLoss}, parseError: named(packet.ParseStatus),
	},
}

func named[T interface {
	~uint8 | ~uint16 | ~uint32
	String() string
}](parse func(string) (T, error)) func(string) (uint32, string, error) {
	return func(text string) (uint32, string, error) {
		code, err := parse(text)
		return uint32(code), code.String(), err
	}
}

func seamNamed(name string) Seam {
	return Seam(max(0, slices.IndexFunc(seams[:], func(s seam) bool { return s.name == name })))
}

// Kinds returns the effects that the seam has.
func (s Seam) Kinds() []Kind { return slices.Clone(seams[s].kinds) }

// Ops returns the words that the seam has for [Match.Op].
func (s Seam) Ops() []string { return slices.Clone(seams[s].ops) }

// Seams returns all seams.
func Seams() []Seam {
	all := make([]Seam, seamCount)
	for i := range all {
		all[i] = Seam(i)
	}
	return all
}
