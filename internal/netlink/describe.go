package netlink

import "github.com/netx-sim/netx-sim/sim/journal"

// Describe fills in the journal's entry for a command or an answer.
func (m Message) Describe(entry *journal.Entry) {
	task, command := m.Receiver(), m.Command()
	if entry.Kind == journal.Answer {
		task, command = m.Sender(), m.Answers()
		entry.Result = m.Result().String()
	}
	if task != MPITask {
		return
	}
	r, _ := m.decode(command)
	if r.Op != "" {
		entry.Op, entry.Station = string(r.Op), &r.Station
	}
	if r.At.Area != 0 {
		entry.Address, entry.Size = r.At.String(), r.Size
	}
}
