// Package netlink encodes the messages of Hilscher's Netlink-MPI manual, as they
// travel on TCP 1099 and inside mailbox packets.
package netlink

import "encoding/binary"

// Sizes in bytes.
const (
	HeaderSize = 8
	// TelegramSize covers the header and the extended header of the MPI task.
	TelegramSize = 16
	MaxSize      = HeaderSize + 255

	// MaxRead and MaxWrite limit the data of one command.
	MaxRead  = 222
	MaxWrite = 216
)

// Receivers and senders.
const (
	SystemTask = 0
	MPITask    = 3
	FDLTask    = 7
	Host       = 255
)

// MaxStation is the highest address on the bus.
const MaxStation = 126

// Offsets of the fields (manual, chapter 2).
const (
	offReceiver = iota // msg.rx
	offSender          // msg.tx
	offLength          // msg.ln
	offNumber          // msg.nr
	offAnswer          // msg.a
	offResult          // msg.f
	offCommand         // msg.b
	_                  // msg.e
	offStation         // msg.device_adr
	offArea            // msg.data_area
	offAddress         // msg.data_adr, little-endian
	_
	offIndex    // msg.data_idx
	offCount    // msg.data_cnt
	offType     // msg.data_type
	offFunction // msg.function
)

// Message is a window on one message of at least HeaderSize bytes.
type Message []byte

// Next returns the first message in a stream, or nil if it has not arrived whole.
func Next(stream []byte) Message {
	if len(stream) < HeaderSize {
		return nil
	}
	size := Message(stream).Size()
	if len(stream) < size {
		return nil
	}
	return stream[:size:size]
}

// Size returns the length that the header states for the whole message.
func (m Message) Size() int { return HeaderSize + int(m[offLength]) }

// Receiver returns msg.rx.
func (m Message) Receiver() byte { return m[offReceiver] }

// Sender returns msg.tx.
func (m Message) Sender() byte { return m[offSender] }

// Number returns msg.nr.
func (m Message) Number() byte { return m[offNumber] }

// Command returns msg.b, which is 0 in an answer.
func (m Message) Command() Command { return Command(m[offCommand]) }

// Answers returns msg.a, the command that is answered.
func (m Message) Answers() Command { return Command(m[offAnswer]) }

// Result returns msg.f.
func (m Message) Result() Code { return Code(m[offResult]) }

// Station returns msg.device_adr, if the message is long enough to have it.
func (m Message) Station() (int, bool) {
	if len(m) < TelegramSize {
		return 0, false
	}
	return int(m[offStation]), true
}

// Body returns all that follows the header.
func (m Message) Body() []byte { return m[HeaderSize:] }

// Data returns what follows the extended header.
func (m Message) Data() []byte { return m[min(len(m), TelegramSize):] }

func (m Message) address() int { return int(binary.LittleEndian.Uint16(m[offAddress:])) }

// AppendAnswer appends the answer to an MPI command. It echoes the extended
// header, which clients compare byte for byte; one that is cut short is filled
// with zeros, since clients refuse shorter answers before they look at msg.f.
func (m Message) AppendAnswer(to []byte, result Code, data []byte) []byte {
	var extended [TelegramSize - HeaderSize]byte
	copy(extended[:], m.Body())
	to = m.AppendAnswerHeader(to, result, len(extended)+len(data))
	return append(append(to, extended[:]...), data...)
}

// AppendAnswerHeader appends the header of an answer whose body has length bytes.
func (m Message) AppendAnswerHeader(to []byte, result Code, length int) []byte {
	return append(to, m[offSender], m[offReceiver], byte(length), m[offNumber], m[offCommand], byte(result), 0, 0)
}
