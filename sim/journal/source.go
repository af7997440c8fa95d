package journal

import "fmt"

// Source writes the entries of one face of one device. A nil Source does
// nothing, so a part that runs without a journal need not check.
type Source struct {
	journal      *Journal
	device, face string
	decode       func(*Entry)
}

// Source returns a writer for a face of a device. decode, which may be nil, fills
// in an entry from its Data each time that the entry is read.
func (j *Journal) Source(device, face string, decode func(*Entry)) *Source {
	if j == nil {
		return nil
	}
	return &Source{journal: j, device: device, face: face, decode: decode}
}

// Frame records a copy of a frame or packet.
func (s *Source) Frame(kind Kind, client int, data []byte) {
	if s != nil {
		s.journal.add(record{source: s, kind: kind, client: client}, data)
	}
}

// Printf records a sentence.
func (s *Source) Printf(kind Kind, client int, format string, args ...any) {
	if s != nil {
		s.journal.add(record{source: s, kind: kind, client: client, text: fmt.Sprintf(format, args...)}, nil)
	}
}

// Fault records that a rule fired, and what it does.
func (s *Source) Fault(rule, effect string) {
	if s != nil {
		s.journal.add(record{source: s, kind: Fault, rule: rule, text: effect}, nil)
	}
}

// Violation records that the host broke a rule of the protocol, and how.
func (s *Source) Violation(rule, message string) {
	if s != nil {
		s.journal.add(record{source: s, kind: Violation, rule: rule, text: message}, nil)
	}
}
