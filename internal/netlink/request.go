package netlink

import (
	"encoding/binary"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// Command is msg.b.
type Command uint8

// The commands of the MPI task.
const (
	AccessDB      Command = 0x31
	GetStatus     Command = 0x32
	AccessMemory  Command = 0x33
	AccessIO      Command = 0x34
	AccessCounter Command = 0x35
	AccessTimer   Command = 0x36
	CloseLink     Command = 0x3F
)

// Op is what a command does, in the words of fault rules and the journal.
type Op string

// The operations.
const (
	Read       Op = "read"
	Write      Op = "write"
	Status     Op = "status"
	Disconnect Op = "disconnect"
)

const (
	functionRead  = 1 // TASK_TFC_READ
	functionWrite = 2 // TASK_TFC_WRITE
	typeByte      = 5 // TASK_TDT_UINT8
	typeWord      = 6 // TASK_TDT_UINT16
)

// Request is a command to the MPI task.
type Request struct {
	Op      Op
	Station int
	// At and Size, in bytes, are set for Read and Write.
	At   plcmodel.Location
	Size int
}

// Request decodes a command and checks what can be checked without a PLC. With
// another code than OK, the request holds what was understood until then.
func (m Message) Request() (Request, Code) {
	r, code := m.decode(m.Command())
	if code != OK {
		return r, code
	}
	carried, limit := 0, MaxRead
	if r.Op == Write {
		carried, limit = r.Size, MaxWrite
	}
	switch {
	case r.At.Area != 0 && (r.Size == 0 || r.Size > limit):
		return r, ConIV
	case len(m.Data()) != carried:
		return r, BadSize
	}
	return r, OK
}

func (m Message) decode(command Command) (r Request, code Code) {
	switch command {
	case GetStatus:
		r.Op = Status
	case CloseLink:
		r.Op = Disconnect
	case AccessDB, AccessMemory, AccessIO, AccessCounter, AccessTimer:
	default:
		return r, BadCommand
	}
	if len(m) < TelegramSize {
		return Request{}, BadSize
	}
	if r.Station = int(m[offStation]); r.Station > MaxStation {
		return r, BadStation
	}
	if r.Op != "" {
		return r, OK
	}
	return r, m.decodeAccess(command, &r)
}

func (m Message) decodeAccess(command Command, r *Request) Code {
	switch m[offFunction] {
	case functionRead:
		r.Op = Read
	case functionWrite:
		r.Op = Write
	default:
		return BadFunction
	}
	at := plcmodel.Location{Offset: m.address()}
	switch {
	case command == AccessDB:
		at = plcmodel.Location{Area: plcmodel.DB, DB: m.address(), Offset: int(m[offArea])<<8 | int(m[offIndex])}
	case command == AccessMemory:
		at.Area = plcmodel.M
	case command == AccessCounter:
		at.Area = plcmodel.C
	case command == AccessTimer:
		at.Area = plcmodel.T
	case m[offArea] == 0:
		at.Area = plcmodel.I
	case m[offArea] == 1:
		at.Area = plcmodel.Q
	default:
		return BadArea
	}
	r.At, r.Size = at, int(m[offCount])*at.Area.ElementSize()
	if m[offType] != dataType(at.Area) {
		return BadType
	}
	return OK
}

func dataType(area plcmodel.Area) byte {
	if area.ElementSize() == 2 {
		return typeWord
	}
	return typeByte
}

// Append appends the request as message number nr. data is what a Write carries.
func (r Request) Append(to []byte, nr byte, data []byte) []byte {
	m := [TelegramSize]byte{
		offReceiver: MPITask, offSender: Host, offNumber: nr, offStation: byte(r.Station),
		offLength: byte(TelegramSize - HeaderSize + len(data)),
	}
	switch r.Op {
	case Status:
		m[offCommand] = byte(GetStatus)
	case Disconnect:
		m[offCommand] = byte(CloseLink)
	case Read:
		r.encodeAccess(&m, functionRead)
	case Write:
		r.encodeAccess(&m, functionWrite)
	}
	return append(append(to, m[:]...), data...)
}

func (r Request) encodeAccess(m *[TelegramSize]byte, function byte) {
	command, address := AccessIO, r.At.Offset
	switch r.At.Area {
	case plcmodel.DB:
		command, address = AccessDB, r.At.DB
		m[offArea], m[offIndex] = byte(r.At.Offset>>8), byte(r.At.Offset)
	case plcmodel.M:
		command = AccessMemory
	case plcmodel.C:
		command = AccessCounter
	case plcmodel.T:
		command = AccessTimer
	case plcmodel.Q:
		m[offArea] = 1
	}
	m[offCommand], m[offFunction] = byte(command), function
	m[offCount], m[offType] = byte(r.Size/r.At.Area.ElementSize()), dataType(r.At.Area)
	binary.LittleEndian.PutUint16(m[offAddress:], uint16(address))
}
