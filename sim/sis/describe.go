package sis

import "github.com/netx-sim/netx-sim/sim/journal"

// Op returns the telegram's word in the journal and in a fault's match: "read" and
// "write" for parameters, "status" for an inquiry about the drive, and else "command".
func (t *Telegram) Op() string {
	switch {
	case t.Service == Identify, t.Service == ReadPhase, t.Service.Writes() && t.element() == ElementIDN:
		return "status"
	case t.Service.Reads():
		return "read"
	case t.Service.Writes():
		return "write"
	}
	return "command"
}

func (t *Telegram) element() Element {
	at := 0
	if t.Reaction {
		at = 1
	}
	if at >= len(t.Data) {
		return 0
	}
	return Element(t.Data[at] >> shiftElement & 7)
}

// Describe fills in a journal entry from a telegram's bytes. A reaction does not say
// which parameter it is about, so only a command has an Address.
func Describe(frame []byte, entry *journal.Entry) {
	t, err := Parse(frame)
	if err != nil {
		entry.Text = err.Error()
		return
	}
	if entry.Command == "" {
		entry.Command = t.Service.String()
	}
	entry.Op, entry.Station = t.Op(), new(int(t.Station()))
	if t.Reaction {
		t.describeReaction(entry)
	} else if access, data, ok := ParseAccess(t.Service, t.Data); ok {
		entry.Address, entry.Size = access.IDN.String(), max(access.Count, len(data))
	}
}

func (t *Telegram) describeReaction(entry *journal.Entry) {
	if outcome, ok := t.Outcome(); ok {
		entry.Result, entry.Size = outcome.String(), len(outcome.Data)
	}
	switch {
	case t.Error:
		entry.Text = "the drive has an error"
	case t.Warning:
		entry.Text = "the drive has a warning"
	}
}
