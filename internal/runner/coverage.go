package runner

import (
	"maps"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// maxMet bounds the words of a topic, since a client can make up numbers.
const maxMet = 500

// unremarkable are the words that are neither a command nor an error.
var unremarkable = []string{"", "OK", "CON_OK", "connect", "ACTIVE", "WAITING", "IDLE"}

// Coverage is which commands and error codes a run has met.
type Coverage struct{ met [topicCount]map[string]bool }

// Topic is one list of them.
type Topic struct {
	Name       string
	Met, Never []string
}

// A protocol's commands come just before its errors.
const (
	mpiCommands = iota
	mpiErrors
	s7Requests
	s7Errors
	packets
	statuses
	modbusRequests
	modbusErrors
	sisRequests
	sisErrors
	topicCount
)

func (c *Coverage) add(e *journal.Entry) {
	inTunnel := strings.HasPrefix(e.Command, "FDL_")
	switch {
	case e.Face == "s7", inTunnel && e.Op != "" && e.Op != "disconnect":
		c.note(s7Requests, e, e.Op)
	case e.Face == "netlink", e.Face == "mailbox" && e.Command == packet.MPIMessage.String() && e.Op != "":
		c.note(mpiCommands, e, e.Op)
	case e.Face == "modbus", e.Command == packet.ModbusSend.String(), e.Command == packet.MSTRScan.String():
		c.note(modbusRequests, e, e.Op)
	case e.Face == "sis", e.Face == "mailbox" && e.Command == packet.SISTelegram.String():
		c.note(sisRequests, e, e.Op)
	case e.Face == "mailbox":
		c.note(packets, e, e.Command)
	}
}

func (c *Coverage) note(topic int, e *journal.Entry, command string) {
	words := []string{command}
	if e.Kind == journal.Answer {
		topic, words = topic+1, strings.Split(e.Result, ", ")
	}
	for _, word := range words {
		if slices.Contains(unremarkable, word) || len(c.met[topic]) == maxMet {
			continue
		}
		if c.met[topic] == nil {
			c.met[topic] = map[string]bool{}
		}
		c.met[topic][word] = true
	}
}

// Topics returns those of the protocols that were used at all.
func (c *Coverage) Topics() (topics []Topic) {
	names := [topicCount]string{
		"MPI commands", "MPI errors", "S7 requests", "S7 errors", "packets", "packet errors",
		"Modbus requests", "Modbus errors", "SIS requests", "SIS errors",
	}
	for i, all := range allWords() {
		if len(c.met[i&^1]) > 0 {
			never := slices.DeleteFunc(all, func(word string) bool { return c.met[i][word] })
			topics = append(topics, Topic{Name: names[i], Met: slices.Sorted(maps.Keys(c.met[i])), Never: never})
		}
	}
	return topics
}

func allWords() (all [topicCount][]string) {
	all[mpiCommands] = strings.Fields("read write status disconnect")
	all[s7Requests] = strings.Fields("setup read write status stop start clock blocks")
	all[mpiErrors], all[s7Errors] = netlink.ErrorNames(), slices.Sorted(maps.Values(s7.ErrorNames()))
	all[modbusRequests], all[sisRequests] = strings.Fields("read write status"), strings.Fields("read write status command")
	for _, name := range modbus.Exceptions {
		all[modbusErrors] = append(all[modbusErrors], name)
	}
	all[sisErrors] = sis.CodeNames()
	const channelCommands, kernelStatuses = 0x2F, 0xC02B // the stacks' own lie above
	for _, cmd := range packet.Commands() {
		if cmd.IsSystem() || cmd>>8 == channelCommands {
			all[packets] = append(all[packets], cmd.String())
		}
	}
	for _, status := range packet.Statuses()[1:] {
		if status>>16 <= kernelStatuses {
			all[statuses] = append(all[statuses], status.String())
		}
	}
	return all
}
