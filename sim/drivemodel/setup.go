package drivemodel

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/sis"
)

const (
	// defaultGap is assumed: SIS has no default times.
	defaultGap = 20 * time.Millisecond
	// maxTrial is assumed too; a longer trial of a rate is refused.
	maxTrial = 10 * time.Second

	version  = "01V01"
	allRates = 0x0F
)

// The subservices of 00.
const (
	subVersion = iota + 1
	subFirmware
	subTypeCode
	subRates
)

// The subservices of 03, and its error bytes.
const (
	subReactionTime = 0x01
	subGap          = 0x02
	subCycle        = 0x03
	subRate         = 0x07
	subTryRate      = 0x08
	subApply        = 0xFF

	unsupportedRate = 0x00
	trialTooLong    = 0x01
)

var (
	rates = map[byte]int{0x00: 9600, 0x01: 19200, 0x02: 38400, 0x04: 57600, 0x08: 115200}
	// argumentSizes has the bytes that follow each subservice of 03.
	argumentSizes = map[byte]int{subReactionTime: 2, subGap: 2, subCycle: 2, subRate: 1, subTryRate: 3, subApply: 0}
)

type settings struct {
	baud int
	gap  time.Duration
}

// serial is the drive's port. What a master sets counts once it is made valid.
type serial struct {
	valid, proposed settings
	trialBaud       int
	trialEnd        time.Time
}

func newSerial(baud int) serial {
	initial := settings{baud: baud, gap: defaultGap}
	return serial{valid: initial, proposed: initial}
}

func (s *serial) baudAt(now time.Time) int {
	if now.Before(s.trialEnd) {
		return s.trialBaud
	}
	return s.valid.baud
}

// identify is service 00.
func (d *Drive) identify(command []byte) []byte {
	if len(command) != 2 {
		return sis.Identify.Reply(sis.Unusable, command)
	}
	var answer []byte
	switch command[1] {
	case subVersion:
		answer = []byte(version)
	case subFirmware:
		answer = []byte(d.config.Firmware)
	case subTypeCode:
		answer = []byte(d.config.TypeCode)
	case subRates:
		answer = []byte{allRates}
	default:
		return sis.Identify.Reply(sis.UnknownService, command)
	}
	return sis.Identify.Reply(sis.Done, command, answer...)
}

// setUp is service 03. Of several subservices, all count or none; the reaction names
// the last, or the one that failed.
func (d *Drive) setUp(command []byte) []byte {
	if len(command) < 2 {
		return sis.SetUp.Reply(sis.Unusable, command)
	}
	changed, header := d.serial, []byte{command[0], 0}
	for rest := command[1:]; len(rest) > 0; {
		header[1] = rest[0]
		size, known := argumentSizes[rest[0]]
		switch {
		case !known:
			return sis.SetUp.Reply(sis.UnknownService, header)
		case len(rest) <= size:
			return sis.SetUp.Reply(sis.Unusable, header)
		}
		if errorByte, ok := changed.change(rest[0], rest[1:], d.clock.Now()); !ok {
			return sis.SetUp.Reply(sis.Failed, header, errorByte)
		}
		rest = rest[1+size:]
	}
	d.serial = changed
	return sis.SetUp.Reply(sis.Done, header)
}

// change takes the reaction time and the cycle without effect: the model answers at
// once, and does not watch the control word.
func (s *serial) change(subservice byte, argument []byte, now time.Time) (errorByte byte, ok bool) {
	switch subservice {
	case subGap:
		s.proposed.gap = max(milliseconds(argument), time.Millisecond)
	case subRate:
		s.proposed.baud, ok = rates[argument[0]]
		return unsupportedRate, ok
	case subTryRate:
		if s.trialBaud, ok = rates[argument[2]]; !ok {
			return unsupportedRate, false
		}
		s.trialEnd = now.Add(milliseconds(argument))
		return trialTooLong, milliseconds(argument) <= maxTrial
	case subApply:
		s.valid, s.trialEnd = s.proposed, time.Time{}
	}
	return 0, true
}

func milliseconds(word []byte) time.Duration {
	return time.Duration(le.Uint16(word)) * time.Millisecond
}
