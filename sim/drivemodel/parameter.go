package drivemodel

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/sim/sis"
)

var le = binary.LittleEndian

// parameter is the running state of a [Parameter]. Its drive's lock guards it.
type parameter struct {
	attribute  sis.Attribute
	name, unit string
	min, max   []byte // nil if there is none
	value      []byte // of a list, without its header
	capacity   int
	// derive, unless nil, gives the value from the rest of the drive.
	derive func(*Drive) []byte

	// A command is in status, and if that is running, ends when it is due.
	status uint16
	due    time.Time
	run    func(*Drive) (done bool)
}

// set gives the value from outside the protocol, so no protection applies.
func (p *parameter) set(value any) error {
	if p.attribute.Command {
		return errors.New("it is a command, which only a master can start")
	}
	data, err := p.attribute.Encode(value)
	if err != nil {
		return err
	}
	if p.attribute.List {
		data = data[sis.ListHeaderSize:]
	}
	if size := p.attribute.Size; len(data) > p.capacity {
		return fmt.Errorf("the value has %d entries, but there is room for %d", len(data)/size, p.capacity/size)
	}
	switch p.checkLimits(data) {
	case sis.BelowMinimum:
		return fmt.Errorf("the value is below the minimum, which is %v", p.limitValue(p.min))
	case sis.AboveMaximum:
		return fmt.Errorf("the value is above the maximum, which is %v", p.limitValue(p.max))
	}
	p.value, p.derive = data, nil
	return nil
}

func (p *parameter) limitValue(limit []byte) any {
	single := p.attribute
	single.List = false
	value, _ := single.Decode(limit) // it was encoded the same way
	return value
}

func (p *parameter) checkLimits(entries []byte) sis.Code {
	for entry := range slices.Chunk(entries, p.attribute.Size) {
		switch {
		case p.attribute.IsNaN(entry):
			return sis.InvalidValue
		case p.min != nil && p.attribute.Less(entry, p.min):
			return sis.BelowMinimum
		case p.max != nil && p.attribute.Less(p.max, entry):
			return sis.AboveMaximum
		}
	}
	return 0
}

// read returns a copy of an element.
func (p *parameter) read(d *Drive, element sis.Element) ([]byte, sis.Code) {
	var data []byte
	switch element {
	case 0:
		return nil, sis.BadElement0
	case sis.ElementIDN:
		return nil, sis.BadElement1
	case sis.ElementName:
		data = text(p.name)
	case sis.ElementAttribute:
		data = le.AppendUint32(nil, p.attribute.Word())
	case sis.ElementUnit:
		data = text(p.unit)
	case sis.ElementMinimum:
		data = slices.Clone(p.min)
	case sis.ElementMaximum:
		data = slices.Clone(p.max)
	default:
		data = p.current(d)
	}
	if data == nil {
		return nil, element.Missing()
	}
	return data, 0
}

func text(s string) []byte {
	if s == "" {
		return nil
	}
	return sis.WithListHeader([]byte(s), len(s))
}

func (p *parameter) current(d *Drive) []byte {
	value := p.value
	if p.derive != nil {
		value = p.derive(d)
	}
	if p.attribute.List {
		return sis.WithListHeader(value, p.capacity)
	}
	return slices.Clone(value)
}

// number returns a value of up to 8 bytes, without its sign.
func (p *parameter) number() uint64 {
	var wide [8]byte
	copy(wide[:], p.value)
	return le.Uint64(wide[:])
}

func (p *parameter) checkWritable(element sis.Element, phase uint8) sis.Code {
	switch {
	case element == 0:
		return sis.BadElement0
	case element == sis.ElementIDN:
		return sis.BadElement1
	case element != sis.ElementValue, p.attribute.Protected == [3]bool{true, true, true}:
		return element.ReadOnly()
	case p.attribute.Protected[phase-parameterMode]:
		return sis.Protected
	}
	return 0
}

// largest is the most bytes that a write can bring.
func (p *parameter) largest() int {
	if p.attribute.List {
		return sis.ListHeaderSize + p.capacity
	}
	return p.capacity
}

// write takes a whole element 7 from a master. It changes nothing if it refuses.
func (p *parameter) write(d *Drive, data []byte) sis.Code {
	size := p.capacity
	if p.attribute.List {
		if len(data) < sis.ListHeaderSize {
			return sis.TooShort
		}
		size, data = int(le.Uint16(data)), data[sis.ListHeaderSize:]
	}
	switch {
	case len(data) > size, size > p.capacity:
		return sis.TooLong
	case len(data) < size, size%p.attribute.Size != 0:
		return sis.TooShort
	case p.attribute.Command:
		return d.order(p, le.Uint16(data))
	}
	code := p.checkLimits(data)
	if code == 0 {
		p.value = slices.Clone(data)
	}
	return code
}
