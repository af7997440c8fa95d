package plcmodel

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// The patterns take more than is right, so that a near miss gets its own advice.
var (
	blockPattern = regexp.MustCompile(`^DB(\d+)([.,:;]?)([A-Z]*)(\d+)(?:([.,])(\d+))?$`)
	plainPattern = regexp.MustCompile(`^([MIEQACZT])([XBWD]?)(\d+)(?:([.,])(\d+))?$`)
	splitNumber  = regexp.MustCompile(`\d[\s\pZ]+\d`)

	wholeBlock   = regexp.MustCompile(`^DB\d+\.?$`)
	withoutBlock = regexp.MustCompile(`^DB[XBWD]\d+(\.\d+)?$`)
	peripheral   = regexp.MustCompile(`^P[IEQA][BWD]\d+$`)

	widthByLetter = map[string]Width{"": WidthBit, "X": WidthBit, "B": WidthByte, "W": WidthWord, "D": WidthDWord}
	// How nodeS7, OPC servers and others spell the part after the block.
	foreignWidths = map[string]Width{
		"BYTE": WidthByte, "CHAR": WidthByte, "WORD": WidthWord, "INT": WidthWord, "I": WidthWord,
		"DW": WidthDWord, "DWORD": WidthDWord, "DINT": WidthDWord, "DI": WidthDWord, "REAL": WidthDWord, "R": WidthDWord,
	}

	errNoAddress = errors.New("write it like DB1.DBW0, DB1.DBX0.3, MB10, I0.1, QW4, C5 or T3")
)

// ParseAddress reads an address as STEP 7 writes it, with English or German
// letters, in any case, with or without spaces and a leading %: "DB1.DBX0.3",
// "%MW10", "e 0.1", "Z5". It does not know whether a CPU has that address.
func ParseAddress(text string) (Address, error) {
	addr, err := parseAddress(text)
	if err != nil {
		return Address{}, fmt.Errorf("bad address %s: %w", quote(text), err)
	}
	return addr, nil
}

func parseAddress(text string) (Address, error) {
	if splitNumber.MatchString(text) {
		return Address{}, fmt.Errorf("a space stands between two numbers; %w", errNoAddress)
	}
	text = strings.TrimPrefix(strings.Map(addressRune, text), "%")
	if m := blockPattern.FindStringSubmatch(text); m != nil && m[2]+m[3] != "" {
		return blockAddress(m[1], m[2], m[3], place{offset: m[4], separator: m[5], bit: m[6]})
	}
	if m := plainPattern.FindStringSubmatch(text); m != nil {
		return plainAddress(areaByLetters[m[1]], m[2], place{offset: m[3], separator: m[4], bit: m[5]})
	}
	switch {
	case wholeBlock.MatchString(text):
		return Address{}, fmt.Errorf("it names a whole block; add a place in it, such as %.7s.DBB0", strings.TrimSuffix(text, "."))
	case withoutBlock.MatchString(text):
		return Address{}, fmt.Errorf("the block is missing; put it in front, such as DB1.%.10s", text)
	case peripheral.MatchString(text):
		return Address{}, fmt.Errorf("the peripheral area is not modelled; the process image is %.7s", text[1:])
	}
	return Address{}, errNoAddress
}

// addressRune drops spaces, and the invisible marks that come along when an
// address is pasted from a document.
func addressRune(r rune) rune {
	if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
		return -1
	}
	return unicode.ToUpper(r)
}

// place is the end of an address: "10" or "10.3".
type place struct{ offset, separator, bit string }

func blockAddress(number, separator, letters string, p place) (Address, error) {
	db, err := strconv.Atoi(number)
	if err != nil || db < 1 || db > MaxDB {
		return Address{}, fmt.Errorf("data blocks are numbered 1 to %d", MaxDB)
	}
	letter, prefixed := strings.CutPrefix(letters, "DB")
	width, standard := widthByLetter[letter]
	if !standard {
		var known bool
		if width, known = foreignWidths[letter]; !known {
			return Address{}, fmt.Errorf("after DB%d comes DBX (bit), DBB (byte), DBW (word) or DBD (double word)", db)
		}
	}
	addr, err := p.address(Address{Location: Location{Area: DB, DB: db}, Width: width}, letter == "")
	switch {
	case err != nil:
		return Address{}, err
	case !standard || !prefixed || letter == "":
		return Address{}, fmt.Errorf("a place in a block starts with DBX, DBB, DBW or DBD; did you mean %v?", addr)
	case separator != ".":
		return Address{}, fmt.Errorf("a dot follows the block; did you mean %v?", addr)
	}
	return addr, nil
}

func plainAddress(area Area, letter string, p place) (Address, error) {
	addr := Address{Location: Location{Area: area}, Width: widthByLetter[letter]}
	if !area.holdsWords() {
		return p.address(addr, letter == "")
	}
	addr, err := place{offset: p.offset}.address(addr.as(WidthWord), false)
	if err == nil && letter+p.bit != "" {
		return Address{}, fmt.Errorf("%s has only a number; did you mean %v?", addr.noun(), addr)
	}
	return addr, err
}

// address completes addr. If no letter gave its width, it is taken for a bit.
func (p place) address(addr Address, noLetter bool) (Address, error) {
	var err error
	if addr.Offset, err = strconv.Atoi(p.offset); err != nil || addr.Offset >= MaxSize {
		return Address{}, fmt.Errorf("no area goes beyond %d", MaxSize-1)
	}
	switch {
	case p.bit != "":
		return p.bitAddress(addr)
	case noLetter:
		return Address{}, fmt.Errorf("the width is missing; write %v for a bit, %v for a byte, %v for a word or %v for a double word",
			addr, addr.as(WidthByte), addr.as(WidthWord), addr.as(WidthDWord))
	case addr.IsBit():
		return Address{}, fmt.Errorf("the bit number is missing; did you mean %v?", addr)
	}
	return addr, nil
}

func (p place) bitAddress(addr Address) (Address, error) {
	n, err := strconv.ParseUint(p.bit, 10, 5)
	if err != nil {
		return Address{}, errors.New("bits are numbered 0 to 7")
	}
	bit := addr.as(WidthBit)
	bit.Offset, bit.Bit = addr.Offset+int(n/8), int(n%8)
	switch {
	case !addr.IsBit() && n <= 7:
		return Address{}, fmt.Errorf("%s has no bit number; write %v for all of it or %v for a bit", addr.noun(), addr, bit)
	case !addr.IsBit():
		return Address{}, fmt.Errorf("%s has no bit number; write %v, or name a bit 0 to 7 of one byte, such as %v",
			addr.noun(), addr, addr.as(WidthBit))
	case n > 7:
		return Address{}, fmt.Errorf("bits are numbered 0 to 7; did you mean %v?", bit)
	case p.separator != ".":
		return Address{}, fmt.Errorf("a dot comes before the bit number; did you mean %v?", bit)
	}
	return bit, nil
}
