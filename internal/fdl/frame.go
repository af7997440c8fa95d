package fdl

import "github.com/netx-sim/netx-sim/internal/netlink"

// The commands of the FDL task, as msg.b.
const (
	sendData      netlink.Command = 0x82
	liveList      netlink.Command = 0x96
	activateSAP   netlink.Command = 0x97
	deactivateSAP netlink.Command = 0x9A
	indication    netlink.Command = 0xC2
)

// The body of sendData is: the host's SAP, the station's SAP, its address, a class,
// the length of the payload, the payload. Its confirmation has a status for the length.
const (
	offHostSAP = iota
	_
	offStation
	_
	offLength
	requestSize
)

// The body of an indication is: the host's SAP, the station's SAP, its address, the
// gateway's, 00, a status, the length of the payload, the payload.
const indicationSize = 7

const (
	acknowledged = 0x09
	noReplyData  = 0x22
	// stationSAP is what every station answers from. Links differ by the host's SAP.
	stationSAP = 0x12
	// lastOfSequence stands in msg.e of an indication.
	lastOfSequence = 0x02
)

// The first byte of a payload, in the MPI transport.
const (
	confirmLink  = 0x05
	disconnect   = 0x80
	acknowledge  = 0xB0
	disconnected = 0xC0
	connect      = 0xE0
	dataPart     = 0xF0
	data         = 0xF1
	// dataHeaderSize covers the type and the sequence number before a PDU.
	dataHeaderSize = 2
)

// connected answers every connect request. Clients compare it byte for byte.
var connected = []byte{0xD0, 0x04, 0x00, 0x80, 0x00, 0x02, 0x00, 0x02, 0x01, 0x00, 0x01, 0x00}

// payloadOf returns what a sendData carries, or false if its lengths disagree.
func payloadOf(m netlink.Message) ([]byte, bool) {
	body := m.Body()
	if len(body) <= requestSize || int(body[offLength]) != len(body)-requestSize {
		return nil, false
	}
	return body[requestSize:], true
}

func appendConfirmation(out []byte, m netlink.Message, code netlink.Code) []byte {
	status := byte(code)
	if code == netlink.OK {
		status = acknowledged
	}
	return append(append(m.AppendAnswerHeader(out, code, requestSize), m.Body()[:offLength]...), status)
}

// appendIndication answers the sendData m with a frame of the station's own.
func appendIndication(out []byte, m netlink.Message, own byte, header, pdu []byte) []byte {
	size, body := byte(len(header)+len(pdu)), m.Body()
	out = append(out, m.Sender(), netlink.FDLTask, indicationSize+size, 0, 0, 0, byte(indication), lastOfSequence)
	out = append(out, body[offHostSAP], stationSAP, body[offStation], own, 0, noReplyData, size)
	return append(append(out, header...), pdu...)
}
