package modbusmodel

import "github.com/netx-sim/netx-sim/internal/modbus"

// Answer takes a PDU that came by Ethernet, and appends the answer to b. An empty PDU has none.
func (n *Node) Answer(b, pdu []byte) []byte {
	n.ethernet.Count(Received)
	defer n.ethernet.Count(Sent)
	if len(pdu) > 0 && modbus.Function(pdu[0]) == modbus.Diagnostics {
		return modbus.Diagnose(b, pdu, n.ethernet.Statistics, n.ethernet.ClearStatistics)
	}
	return n.Access(b, pdu)
}

// Access is Answer for a PDU that came by another network, so it only reads and writes.
func (n *Node) Access(b, pdu []byte) []byte {
	if len(pdu) == 0 {
		return b
	}
	request, refusal := modbus.ParseRequest(pdu)
	if n.writeProtected && request.Function.Writes() {
		refusal = modbus.IllegalFunction
	}
	if refusal == 0 {
		n.mu.Lock()
		b, refusal = n.memory.Serve(b, request)
		n.mu.Unlock()
	}
	if refusal != 0 {
		return refusal.Append(b, request.Function)
	}
	return b
}
