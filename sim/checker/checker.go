// Package checker collects the ways in which a host breaks the protocol, as a
// sanitizer does for memory.
//
// The parts of a device know their protocols, so they do the checking, and tell a
// [Reporter] what they saw. The simulator's one [Log] counts repeats and gives the
// list. A real device would go on without a word, and so does the simulated one.
//
//	for _, violation := range simulator.Checker().Violations() {
//		fmt.Println(violation)
//	}
//
// A device only looks at its memory, so it sees no reads, and misses a write that is
// undone before the next look. docs/checker.md has the rules and these gaps.
package checker

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// A device keeps so many different violations of one rule. Further ones count as
// repeats of the last.
const maxPerRule = 16

// Violation is one break of the protocol.
type Violation struct {
	Rule     string   `json:"rule"`
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`
	Section  string   `json:"section"`
	Device   string   `json:"device"`
	// Time is when it was first seen, and Count how often.
	Time  time.Time `json:"time"`
	Count int       `json:"count"`
	// Offset, in the dual-port memory, or Packet says where.
	Offset *int          `json:"offset,omitempty"`
	Packet journal.Bytes `json:"packet,omitempty"`
}

// String returns the violation in one line.
func (v Violation) String() string {
	text := fmt.Sprintf("%s: %s: %s: %s", v.Severity, v.Device, v.Rule, v.Message)
	if v.Offset != nil {
		text += fmt.Sprintf(", at offset 0x%04X", *v.Offset)
	}
	if v.Count > 1 {
		text += fmt.Sprintf(", %d times", v.Count)
	}
	return fmt.Sprintf("%s (%s)", text, v.Section)
}

// Log is the violations of one simulator. It is safe for concurrent use.
type Log struct {
	clock   clock.Clock
	journal *journal.Journal

	mu    sync.Mutex
	all   []*Violation
	looks []func(final bool)
}

// New returns an empty log that also writes to j, which may be nil.
func New(c clock.Clock, j *journal.Journal) *Log { return &Log{clock: c, journal: j} }

// Violations lets the devices look at their memory once more, and returns all that
// was found, oldest first.
func (l *Log) Violations() []Violation { return l.collect(false) }

// Finish is Violations for a host that is done: what it has left undone now counts too.
func (l *Log) Finish() []Violation { return l.collect(true) }

func (l *Log) collect(final bool) []Violation {
	l.mu.Lock()
	looks := l.looks
	l.mu.Unlock()
	for _, look := range looks {
		look(final)
	}
	return l.Seen()
}

// Seen returns what was found so far, without a further look.
func (l *Log) Seen() []Violation {
	l.mu.Lock()
	defer l.mu.Unlock()
	all := make([]Violation, len(l.all))
	for i, v := range l.all {
		all[i] = *v
	}
	return all
}

// Reporter takes the findings about one device. A nil Reporter does nothing.
type Reporter struct {
	log    *Log
	device string
	byRule map[string][]*Violation // guarded by log.mu
}

// Reporter returns the reporter for a device.
func (l *Log) Reporter(device string) *Reporter { return &Reporter{log: l, device: device} }

// OnLook registers a check that is too slow for the request path, or that only the
// end of a run can decide. It is called with no lock held.
func (r *Reporter) OnLook(look func(final bool)) {
	if r == nil {
		return
	}
	r.log.mu.Lock()
	defer r.log.mu.Unlock()
	r.log.looks = append(r.log.looks, look)
}

// At reports a violation at an offset of the dual-port memory.
func (r *Reporter) At(rule Rule, offset int, format string, args ...any) {
	if r != nil {
		r.add(rule, Violation{Offset: new(offset), Message: fmt.Sprintf(format, args...)})
	}
}

// Packet reports a violation by a packet or message, which may be nil. Equal
// messages count as repeats.
func (r *Reporter) Packet(rule Rule, packet []byte, format string, args ...any) {
	if r != nil {
		r.add(rule, Violation{Packet: slices.Clone(packet), Message: fmt.Sprintf(format, args...)})
	}
}

func (r *Reporter) add(rule Rule, v Violation) {
	if r.count(rule, &v) {
		r.log.journal.Source(r.device, "checker", nil).Violation(rule.Name, v.Message)
	}
}

// count reports whether the violation is new.
func (r *Reporter) count(rule Rule, v *Violation) bool {
	r.log.mu.Lock()
	defer r.log.mu.Unlock()
	known := r.byRule[rule.Name]
	for i, earlier := range known {
		if earlier.Message == v.Message || i == maxPerRule-1 {
			earlier.Count++
			return false
		}
	}
	v.Rule, v.Severity, v.Section = rule.Name, rule.Severity, rule.Section
	v.Device, v.Time, v.Count = r.device, r.log.clock.Now().UTC(), 1
	if r.byRule == nil {
		r.byRule = map[string][]*Violation{}
	}
	r.byRule[rule.Name], r.log.all = append(known, v), append(r.log.all, v)
	return true
}
