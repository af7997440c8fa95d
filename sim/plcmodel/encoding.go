package plcmodel

import (
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"golang.org/x/text/encoding/charmap"
)

var be = binary.BigEndian

// cell is a number in memory. A float64 holds every value of every type exactly.
type cell struct {
	bytes []byte
	bit   int
	typ   Type
}

// get reports false for bytes that are no value of the type.
func (c cell) get() (float64, bool) {
	switch c.typ {
	case BOOL:
		return float64(getBit(c.bytes, c.bit)), true
	case BYTE:
		return float64(c.bytes[0]), true
	case WORD:
		return float64(be.Uint16(c.bytes)), true
	case INT:
		return float64(int16(be.Uint16(c.bytes))), true
	case DWORD:
		return float64(be.Uint32(c.bytes)), true
	case DINT:
		return float64(int32(be.Uint32(c.bytes))), true
	case REAL:
		return float64(math.Float32frombits(be.Uint32(c.bytes))), true
	default:
		n, ok := fromBCD(be.Uint16(c.bytes))
		return float64(n), ok
	}
}

// put stores a number that the type holds.
func (c cell) put(n float64) {
	switch c.typ {
	case BOOL:
		putBit(c.bytes, c.bit, byte(n))
	case BYTE:
		c.bytes[0] = byte(n)
	case WORD, INT:
		be.PutUint16(c.bytes, uint16(int64(n)))
	case DWORD, DINT:
		be.PutUint32(c.bytes, uint32(int64(n)))
	case REAL:
		be.PutUint32(c.bytes, math.Float32bits(float32(n)))
	default:
		be.PutUint16(c.bytes, toBCD(int(n)))
	}
}

func getBit(memory []byte, bit int) byte { return memory[0] >> bit & 1 }

func putBit(memory []byte, bit int, value byte) { memory[0] = memory[0]&^(1<<bit) | value<<bit }

const maxBCD = 999

func toBCD(n int) uint16 { return uint16(n/100<<8 | n/10%10<<4 | n%10) }

func fromBCD(word uint16) (int, bool) {
	hundreds, tens, ones := int(word>>8), int(word>>4&0xF), int(word&0xF)
	return 100*hundreds + 10*tens + ones, max(hundreds, tens, ones) <= 9
}

// s5time is a timer word: the base in bits 12 and 13, the count in BCD below them.
type s5time struct{ base, count int }

var timeBases = [...]time.Duration{10 * time.Millisecond, 100 * time.Millisecond, time.Second, 10 * time.Second}

// newS5Time picks the finest base that reaches d. It refuses to round.
func newS5Time(d time.Duration) (s5time, error) {
	for base, unit := range timeBases {
		if d < 0 || d > maxBCD*unit {
			continue
		}
		if d%unit == 0 {
			return s5time{base, int(d / unit)}, nil
		}
		below := d.Truncate(unit)
		if base > 0 {
			below = max(below, maxBCD*timeBases[base-1])
		}
		return s5time{}, fmt.Errorf("%v does not fit type S5TIME, which counts in steps of %v there; use %v or %v",
			d, unit, below, d.Truncate(unit)+unit)
	}
	return s5time{}, fmt.Errorf("%v does not fit type S5TIME, which holds 0s to 2h46m30s", d)
}

func getS5Time(memory []byte) (s5time, bool) {
	word := be.Uint16(memory)
	count, ok := fromBCD(word & 0x0FFF)
	base := int(word >> 12)
	if !ok || base >= len(timeBases) {
		return s5time{}, false
	}
	return s5time{base, count}, true
}

func (t s5time) put(memory []byte) { be.PutUint16(memory, uint16(t.base)<<12|toBCD(t.count)) }

func (t s5time) unit() time.Duration { return timeBases[t.base] }

const (
	maxStringLength = 254
	stringHeader    = 2
	fitText         = -1 // as a capacity: as long as the text
)

// encodeString returns a whole STRING[capacity], with zeros after the text.
func encodeString(text string, capacity int) ([]byte, error) {
	data := make([]byte, stringHeader)
	for _, r := range text {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if !ok {
			return nil, fmt.Errorf("a STRING holds Windows-1252 text, which has no %q", r)
		}
		data = append(data, b)
	}
	length := len(data) - stringHeader
	switch {
	case length > maxStringLength:
		return nil, fmt.Errorf("the text has %d characters, and a STRING holds at most %d", length, maxStringLength)
	case capacity == fitText:
		capacity = length
	case length > capacity:
		return nil, fmt.Errorf("the text has %d characters, but length is %d", length, capacity)
	}
	data[0], data[1] = byte(capacity), byte(length)
	return append(data, make([]byte, capacity-length)...), nil
}
