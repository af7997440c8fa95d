package isoface

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

var be = binary.BigEndian

// A TPKT packet (RFC 1006) is: 03 00, its whole length(2), one TPDU. A TPDU of
// class 0 (ISO 8073) is: the length of the rest of its header, its type, that rest,
// its data.
const (
	tpktVersion    = 3
	tpktHeaderSize = 4
	minPacket      = tpktHeaderSize + dataHeaderSize
	// maxPacket holds the largest TPDU of ISO 8073.
	maxPacket = tpktHeaderSize + 8192

	typeError      = 0x70
	typeDisconnect = 0x80
	typeConfirm    = 0xD0
	typeConnect    = 0xE0
	typeData       = 0xF0
	typeMask       = 0xF0 // the rest is a credit, which class 0 does not use

	dataHeaderSize = 3
	lastPart       = 0x80
)

// The causes in an error TPDU.
const (
	causeUnspecified = 0x00
	causeBadType     = 0x02
	causeBadValue    = 0x03
)

// The reasons in a disconnect request.
const (
	reasonUnknownAddress = 0x03
	reasonCongestion     = 0x81
)

// violation is a mistake that ends the connection with an error TPDU.
type violation struct {
	cause byte
	text  string
}

func (v *violation) Error() string { return v.text }

func violationf(cause byte, format string, args ...any) error {
	return &violation{cause, fmt.Sprintf(format, args...)}
}

// readPacket returns the next packet, which is valid until the next call. It returns
// [io.EOF] if the stream ends between two, for whatever reason.
func readPacket(in *bufio.Reader) ([]byte, error) {
	header, err := in.Peek(tpktHeaderSize)
	switch {
	case len(header) == 0:
		return nil, io.EOF
	case header[0] != tpktVersion:
		return nil, fmt.Errorf("this is not ISO-on-TCP: a packet starts with 03 00, not % x", header)
	case err != nil:
		return nil, cutShort(header)
	}
	size := int(be.Uint16(header[2:]))
	if size < minPacket || size > maxPacket {
		return nil, fmt.Errorf("a packet states a length of %d; it must be %d to %d", size, minPacket, maxPacket)
	}
	packet, err := in.Peek(size)
	if err != nil {
		return nil, cutShort(packet)
	}
	_, err = in.Discard(size)
	return packet, err
}

func cutShort(start []byte) error {
	return fmt.Errorf("the connection ended %d bytes into a packet", len(start))
}

type tpdu struct {
	kind byte
	// header is what follows the type, and has at least one byte.
	header, data []byte
}

var errShortPacket = errors.New("the packet is too short for a TPDU")

func parseTPDU(packet []byte) (tpdu, error) {
	if len(packet) < minPacket {
		return tpdu{}, errShortPacket
	}
	body := packet[tpktHeaderSize:]
	end := 1 + int(body[0])
	if end < dataHeaderSize || end > len(body) {
		return tpdu{}, violationf(causeBadValue, "a TPDU of %d bytes states a header of %d", len(body), end)
	}
	return tpdu{kind: body[1] & typeMask, header: body[2:end], data: body[end:]}, nil
}

func (t tpdu) isLastPart() bool { return t.header[0]&lastPart != 0 }

func (t tpdu) appendPacket(out []byte) []byte {
	out = be.AppendUint16(append(out, tpktVersion, 0), uint16(tpktHeaderSize+2+len(t.header)+len(t.data)))
	out = append(out, byte(1+len(t.header)), t.kind)
	return append(append(out, t.header...), t.data...)
}
