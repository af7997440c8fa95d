// Package transport is the wire format of netX over TCP: the frames of Hilscher's
// transport (HilTransport.h), the calls of the cifX marshaller inside them
// (MarshallerFrame.h), and a client's end of the link.
package transport

import (
	"encoding/binary"
	"fmt"
)

const (
	// HeaderSize is the size of a frame without payload.
	HeaderSize = 20
	// MaxPayload is the limit of Hilscher's server, and ours.
	MaxPayload = 6000
	// FromDevice marks the transaction of a frame that nobody asked for.
	FromDevice = 0x8000

	cookie = "\xA5\x5A\x5A\xA5"
)

var le = binary.LittleEndian

// Type is usDataType, which says what the payload is.
type Type uint16

// The data types that are served.
const (
	QueryServer Type = 0x0000
	QueryDevice Type = 0x0001
	Packet      Type = 0x0100
	Marshaller  Type = 0x0200
	Ack         Type = 0x8000
	KeepAlive   Type = 0xFFFF
)

var typeNames = map[Type]string{
	QueryServer: "QUERY_SERVER", QueryDevice: "QUERY_DEVICE", Packet: "RCX_PACKET",
	Marshaller: "MARSHALLER", Ack: "ACK", KeepAlive: "KEEP_ALIVE",
}

func (t Type) String() string { return nameOr(typeNames, t, "0x%04X") }

// State is bState, the verdict that an ack carries.
type State uint8

// The states. Any other than Accepted can stand as an error.
const (
	Accepted       State = 0x00
	WrongChecksum  State = 0x10
	Incomplete     State = 0x11
	UnknownType    State = 0x12
	UnknownDevice  State = 0x13
	UnknownChannel State = 0x14
	WrongSequence  State = 0x15
	Overflow       State = 0x16
	NoResources    State = 0x17
	WrongKeepAlive State = 0x20
)

var stateNames = map[State]string{
	Accepted: "OK", WrongChecksum: "CHECKSUM_ERROR", Incomplete: "LENGTH_INCOMPLETE", UnknownType: "DATA_TYPE_UNKNOWN",
	UnknownDevice: "DEVICE_UNKNOWN", UnknownChannel: "CHANNEL_UNKNOWN", WrongSequence: "SEQUENCE_ERROR",
	Overflow: "BUFFEROVERFLOW_ERROR", NoResources: "RESOURCE_ERROR", WrongKeepAlive: "KEEP_ALIVE_ERROR",
}

func (s State) Error() string { return nameOr(stateNames, s, "0x%02X") }

func nameOr[T ~uint8 | ~uint16 | ~uint32](names map[T]string, code T, format string) string {
	if name, known := names[code]; known {
		return name
	}
	return fmt.Sprintf(format, uint32(code))
}

// Header is HIL_TRANSPORT_HEADER after its cookie.
type Header struct {
	Length                    uint32
	Checksum                  uint16
	Type                      Type
	Device, Channel, Sequence uint8
	State                     State
	Transaction, Reserved     uint16
}

// Frame is a header with its payload.
type Frame struct {
	Header
	Payload []byte
}

func parseHeader(b []byte) Header {
	return Header{
		Length: le.Uint32(b[4:]), Checksum: le.Uint16(b[8:]), Type: Type(le.Uint16(b[10:])),
		Device: b[12], Channel: b[13], Sequence: b[14], State: State(b[15]),
		Transaction: le.Uint16(b[16:]), Reserved: le.Uint16(b[18:]),
	}
}

// With returns the frame that has this header and the payload, with its length
// and checksum. That is also how a reply is made from a request.
func (h Header) With(payload []byte) Frame {
	h.Length, h.Checksum = uint32(len(payload)), Checksum(payload)
	return Frame{Header: h, Payload: payload}
}

// Ack returns the ack of the frame with this header.
func (h Header) Ack(state State) Frame {
	h.Type, h.State = Ack, state
	return h.With(nil)
}

// Append appends the frame to b just as it is, right or wrong.
func (f Frame) Append(b []byte) []byte {
	b = le.AppendUint32(append(b, cookie...), f.Length)
	b = le.AppendUint16(le.AppendUint16(b, f.Checksum), uint16(f.Type))
	b = append(b, f.Device, f.Channel, f.Sequence, byte(f.State))
	b = le.AppendUint16(le.AppendUint16(b, f.Transaction), f.Reserved)
	return append(b, f.Payload...)
}

// Check returns an error that holds the [State] for a frame that did not arrive
// sound. A checksum of 0 asks for no check.
func (f Frame) Check() error {
	if f.Length > MaxPayload {
		return fmt.Errorf("%w: the payload is said to have %d bytes; the limit is %d", Overflow, f.Length, MaxPayload)
	}
	if f.Checksum == 0 || len(f.Payload) == 0 {
		return nil
	}
	if sum := Checksum(f.Payload); sum != f.Checksum {
		return fmt.Errorf("%w: the header has 0x%04X, but the payload gives 0x%04X", WrongChecksum, f.Checksum, sum)
	}
	return nil
}

// Checksum is CRC-16/GENIBUS: polynomial 0x1021, from 0xFFFF, inverted at the end.
func Checksum(payload []byte) uint16 {
	crc := uint16(0xFFFF)
	for _, b := range payload {
		// Eight steps of the division at once, by the polynomial's terms 12, 5 and 0.
		x := crc>>8 ^ uint16(b)
		x ^= x >> 4
		crc = crc<<8 ^ x<<12 ^ x<<5 ^ x
	}
	return ^crc
}
