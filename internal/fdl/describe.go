package fdl

import (
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/journal"
)

var (
	commandNames = map[netlink.Command]string{
		sendData: "FDL_SEND", liveList: "FDL_LIVE_LIST", activateSAP: "FDL_ACTIVATE_SAP",
		deactivateSAP: "FDL_DEACTIVATE_SAP", indication: "FDL_INDICATION",
	}
	frameNames = map[byte]string{
		connect: "connect", connected[0]: "connected", confirmLink: "link confirmed", acknowledge: "acknowledge",
		dataPart: "more follows", disconnected: "disconnected",
	}
)

// Payload returns the station and what travels to or from it, if the message carries a frame.
func Payload(m netlink.Message) (station int, payload []byte) {
	switch body := m.Body(); {
	case m.Command() == sendData && len(body) > requestSize:
		return int(body[offStation]), body[requestSize:]
	case m.Command() == indication && len(body) > indicationSize:
		return int(body[offStation]), body[indicationSize:]
	}
	return 0, nil
}

// PDU returns the S7 PDU that a payload holds or ends, or nil.
func PDU(payload []byte) []byte {
	if len(payload) <= dataHeaderSize || payload[0] != data {
		return nil
	}
	return payload[dataHeaderSize:]
}

// Describe fills in the journal's entry for a message to or from the FDL task.
func Describe(m netlink.Message, entry *journal.Entry) {
	entry.Command = commandNames[m.Command()|m.Answers()]
	station, payload := Payload(m)
	if payload == nil {
		return
	}
	entry.Station, entry.Text = &station, frameNames[payload[0]]
	if payload[0] == disconnect {
		entry.Op = string(netlink.Disconnect)
	}
	if pdu := PDU(payload); pdu != nil {
		s7.Describe(pdu, entry)
	}
}

// Part returns the start or middle of an S7 PDU that later payloads go on with, or nil.
func Part(payload []byte) []byte {
	if len(payload) <= dataHeaderSize || payload[0] != dataPart {
		return nil
	}
	return payload[dataHeaderSize:]
}

// IsCommand reports whether the FDL task takes or sends this command.
func IsCommand(command netlink.Command) bool { return commandNames[command] != "" }

// Undelivered returns the station, if the message says that a frame has not reached it.
func Undelivered(m netlink.Message) (station int, ok bool) {
	if m.Answers() != sendData || m.Result() == netlink.OK || len(m.Body()) <= offStation {
		return 0, false
	}
	return int(m.Body()[offStation]), true
}
