package s7

import "encoding/binary"

var be = binary.BigEndian

// A PDU is: 32, type, 00 00, reference(2), length of the parameters(2), length of
// the data(2), in types 2 and 3 an error(2), the parameters, the data.
const (
	protocolID = 0x32

	typeJob      = 1
	typeAck      = 2
	typeAnswer   = 3
	typeUserData = 7

	offType        = 1
	offReference   = 4
	offParamLength = 6
	offDataLength  = 8
	offError       = 10

	headerSize       = 10
	answerHeaderSize = 12
)

// The first parameter of a job and of its answer.
const (
	functionRead    = 0x04
	functionWrite   = 0x05
	functionControl = 0x28
	functionStop    = 0x29
	functionSetup   = 0xF0
)

// IsPDU reports whether the bytes start with the header of an S7 PDU. Only then
// can they be answered.
func IsPDU(pdu []byte) bool { return len(pdu) >= headerSize && pdu[0] == protocolID }

// split needs a PDU. It reports false unless the lengths in the header add up.
func split(pdu []byte) (params, data []byte, ok bool) {
	start := headerSize
	if pdu[offType] == typeAck || pdu[offType] == typeAnswer {
		start = answerHeaderSize
	}
	middle := start + int(be.Uint16(pdu[offParamLength:]))
	if middle+int(be.Uint16(pdu[offDataLength:])) != len(pdu) {
		return nil, nil, false
	}
	return pdu[start:middle], pdu[middle:], true
}

func appendWords(out []byte, words ...uint16) []byte {
	for _, word := range words {
		out = be.AppendUint16(out, word)
	}
	return out
}

// appendHeader starts the answer to r.
func (r *Request) appendHeader(out []byte, pduType byte, paramLength, dataLength int) []byte {
	return appendWords(append(out, protocolID, pduType, 0, 0), r.reference, uint16(paramLength), uint16(dataLength))
}

// appendAnswer writes the answer to a job up to its data.
func (r *Request) appendAnswer(out []byte, code Error, dataLength int, params ...byte) []byte {
	out = r.appendHeader(out, typeAnswer, len(params), dataLength)
	return append(appendWords(out, uint16(code)), params...)
}

// appendRefusal writes an answer that is nothing but an error.
func (r *Request) appendRefusal(out []byte, code Error) []byte {
	return appendWords(r.appendHeader(out, typeAck, 0, 0), uint16(code))
}

// A data item is: code, kind, length(2), bytes. The kind says what the length counts.
const (
	dataHeaderSize = 4

	kindBit     = 0x03
	kindBytes   = 0x04
	kindInteger = 0x05
	kindDInt    = 0x06
	kindReal    = 0x07
	kindOctets  = 0x09
)

// unitsPerByte is 8 for the kinds whose length counts bits, and 0 for an unknown one.
func unitsPerByte(kind byte) int {
	switch kind {
	case kindBytes, kindInteger:
		return 8
	case kindBit, kindDInt, kindReal, kindOctets:
		return 1
	}
	return 0
}

// dataSize is the number of bytes that follow the header of a data item.
func dataSize(header []byte) int {
	units := unitsPerByte(header[1])
	if units == 0 {
		return 0
	}
	return (int(be.Uint16(header[2:])) + units - 1) / units
}

func appendDataHeader(out []byte, code ItemCode, kind byte, size int) []byte {
	return be.AppendUint16(append(out, byte(code), kind), uint16(size*unitsPerByte(kind)))
}
