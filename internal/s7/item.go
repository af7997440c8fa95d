package s7

import (
	"errors"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// The parameters of a read or write are the function, the number of items, and for
// each: 12 0a 10, type, count(2), DB(2), area, address(3).
const (
	itemsStart = 2
	itemSize   = 12
	itemPrefix = "\x12\x0a\x10"

	offItemType    = 3
	offItemCount   = 4
	offItemDB      = 6
	offItemArea    = 8
	offItemAddress = 9
)

const (
	itemBit     = 0x01
	itemByte    = 0x02
	itemChar    = 0x03
	itemWord    = 0x04
	itemInt     = 0x05
	itemDWord   = 0x06
	itemDInt    = 0x07
	itemReal    = 0x08
	itemOctets  = 0x09 // st-one's nodes7 asks for counters and timers so
	itemCounter = 0x1C
	itemTimer   = 0x1D
)

const (
	areaCounters    = 0x1C
	areaTimers      = 0x1D
	areaPeripherals = 0x80
	areaInputs      = 0x81
	areaOutputs     = 0x82
	areaFlags       = 0x83
	areaDB          = 0x84
	areaInstanceDB  = 0x85
)

// Item is one access of a read or write.
type Item struct {
	// Address is a bit, or the first byte or element. Its Area is 0 if no S7-300 has it.
	plcmodel.Address
	// Size is in bytes. A bit has one, and a type that is not known has none.
	Size int

	kind       byte     // of the data in an answer
	flaw       ItemCode // unless 0, what every CPU answers
	peripheral bool
}

func (r *Request) parseItems() (flaw string) {
	if len(r.params) < itemsStart || r.params[1] == 0 {
		return "the request has no items"
	}
	count := int(r.params[1])
	if len(r.params) != itemsStart+count*itemSize {
		return "the parameters do not have 12 bytes for each item"
	}
	for i := range count {
		if string(r.itemBytes(i)[:len(itemPrefix)]) != itemPrefix {
			return "an item does not start with 12 0a 10, the only syntax that the CPU knows"
		}
	}
	if r.Op == Write && !r.dataFits(count) {
		return "the data does not divide into the items; is the fill byte after an item of odd length missing?"
	}
	r.Items = count
	return ""
}

func (r *Request) itemBytes(i int) []byte { return r.params[itemsStart+i*itemSize:][:itemSize] }

// Item returns one of the items, counting from 0.
func (r *Request) Item(i int) Item {
	raw := r.itemBytes(i)
	itemType, count := raw[offItemType], int(be.Uint16(raw[offItemCount:]))
	address := int(raw[offItemAddress])<<16 | int(be.Uint16(raw[offItemAddress+1:]))

	item := Item{peripheral: raw[offItemArea] == areaPeripherals}
	item.Area = areaOf(raw[offItemArea], r.Op)
	if item.Area == plcmodel.DB {
		item.DB = int(be.Uint16(raw[offItemDB:]))
	}
	if item.isCounterOrTimer() {
		item.Offset = address
	} else {
		item.Offset, item.Bit = address/8, address%8
	}
	if itemType == itemBit {
		item.Width = plcmodel.WidthBit
	}
	width, kind := layoutOf(itemType)
	item.Size, item.kind = width*count, kind

	switch {
	case item.Area == 0:
		item.flaw = NoSuchObject
	case width == 0, !item.takes(itemType), itemType == itemBit && count != 1:
		item.flaw = BadType
	case count == 0, itemType != itemBit && item.Bit != 0:
		item.flaw = OutOfRange
	}
	return item
}

func (item *Item) isCounterOrTimer() bool { return item.Area == plcmodel.C || item.Area == plcmodel.T }

// takes reports whether the item's area can be accessed with this type.
func (item *Item) takes(itemType byte) bool {
	switch itemType {
	case itemCounter:
		return item.Area == plcmodel.C
	case itemTimer:
		return item.Area == plcmodel.T
	case itemOctets:
		return item.isCounterOrTimer() && item.Size%2 == 0
	}
	return !item.isCounterOrTimer()
}

func areaOf(code byte, op Op) plcmodel.Area {
	switch code {
	case areaDB, areaInstanceDB:
		return plcmodel.DB
	case areaFlags:
		return plcmodel.M
	case areaInputs:
		return plcmodel.I
	case areaOutputs:
		return plcmodel.Q
	case areaCounters:
		return plcmodel.C
	case areaTimers:
		return plcmodel.T
	case areaPeripherals:
		if op == Write {
			return plcmodel.Q
		}
		return plcmodel.I
	}
	return 0
}

// layoutOf returns the bytes of one element, and the kind of data that answers a read.
func layoutOf(itemType byte) (width int, kind byte) {
	switch itemType {
	case itemBit:
		return 1, kindBit
	case itemByte:
		return 1, kindBytes
	case itemWord:
		return 2, kindBytes
	case itemDWord:
		return 4, kindBytes
	case itemInt:
		return 2, kindInteger
	case itemDInt:
		return 4, kindInteger
	case itemReal:
		return 4, kindReal
	case itemChar, itemOctets:
		return 1, kindOctets
	case itemCounter, itemTimer:
		return 2, kindOctets
	}
	return 0, 0
}

// codeFor turns the result of an access into the item's code.
func (item *Item) codeFor(err error) ItemCode {
	switch {
	case err == nil:
		return Success
	case errors.Is(err, plcmodel.ErrNoBlock):
		return NoSuchObject
	case item.peripheral:
		return HardwareFault
	}
	return OutOfRange
}
