// Package modbus is Modbus TCP on the wire: frames, requests, answers and exceptions.
//
// Go's Modbus libraries own their sockets and their timeouts, and give no access to
// a raw PDU or to functions 8 and 23, so they serve only as clients in our tests.
package modbus

import (
	"encoding/binary"
	"errors"
	"io"
)

// The sizes of a frame and its parts.
const (
	HeaderSize = 7
	MaxPDU     = 253
	MaxFrame   = HeaderSize + MaxPDU
)

const (
	offProtocol = 2
	offLength   = 4 // it counts the unit and the PDU
	offUnit     = 6
)

// What can be wrong with a frame's header.
var (
	ErrLength = errors.New("the frame's length is not 2 to 254")
	ErrHeader = errors.New("the frame's transaction or protocol is wrong")
)

var be = binary.BigEndian

// Frame is an MBAP header and a PDU of at least one byte.
type Frame []byte

// Next returns the frame at the start of a stream, or nil if it is not whole yet.
// After an error the stream is of no more use, since nothing marks a frame's start.
func Next(stream []byte) (Frame, error) {
	if len(stream) < offUnit {
		return nil, nil
	}
	switch size := offUnit + int(be.Uint16(stream[offLength:])); {
	case size <= HeaderSize || size > MaxFrame:
		return nil, ErrLength
	case size <= len(stream):
		return stream[:size:size], nil
	}
	return nil, nil
}

// Transaction returns the number by which a client tells its answers apart.
func (f Frame) Transaction() uint16 { return be.Uint16(f) }

// IsModbus is false if the header names another protocol.
func (f Frame) IsModbus() bool { return be.Uint16(f[offProtocol:]) == 0 }

// Unit returns the unit identifier.
func (f Frame) Unit() uint8 { return f[offUnit] }

// PDU returns the function code and its data.
func (f Frame) PDU() []byte { return f[HeaderSize:] }

// AppendFrame appends a PDU with its header.
func AppendFrame(b []byte, transaction uint16, unit uint8, pdu []byte) []byte {
	b = appendWords(b, int(transaction), 0, 1+len(pdu))
	return append(append(b, unit), pdu...)
}

func appendWords(b []byte, words ...int) []byte {
	for _, word := range words {
		b = be.AppendUint16(b, uint16(word))
	}
	return b
}

// Reader cuts a stream into frames.
type Reader struct {
	source   io.Reader
	buffer   [4 * MaxFrame]byte
	from, to int
	err      error
}

// NewReader returns a reader with a buffer of four frames.
func NewReader(source io.Reader) *Reader { return &Reader{source: source} }

// Read returns the next frame, which is valid until the next call. A stream that
// ends within a frame gives [io.ErrUnexpectedEOF].
func (r *Reader) Read() (Frame, error) {
	for {
		frame, err := Next(r.buffer[r.from:r.to])
		switch {
		case frame != nil || err != nil:
			r.from += len(frame)
			return frame, err
		case errors.Is(r.err, io.EOF) && r.to > r.from:
			return nil, io.ErrUnexpectedEOF
		case r.err != nil:
			return nil, r.err
		}
		r.from, r.to = 0, copy(r.buffer[:], r.buffer[r.from:r.to])
		var n int
		n, r.err = r.source.Read(r.buffer[r.to:])
		r.to += n
	}
}
