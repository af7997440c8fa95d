// Package s7 answers S7 PDUs as a CPU does. It knows no transport.
//
// A [Server] stands for one PLC and lives as long as its device. A transport opens
// a [Session] for each connection and hands it whole PDUs:
//
//	session, err := server.Open(s7.MaxPDUSize)
//	answer := session.Handle(pdu, buffer[:0])
//
// To look at a request before it runs, or to fail it, take the two steps apart:
//
//	request := s7.Parse(pdu)
//	answer := session.Answer(&request, s7.Fault{Error: s7.NotProvided}, buffer[:0])
//
// Nothing here locks. All calls on a server and its sessions are made with the
// device's core locked, so no other client comes between the items of a request.
// Reads and writes allocate nothing. docs/s7.md lists what is answered and assumed.
package s7
