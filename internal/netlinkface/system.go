package netlinkface

import (
	"encoding/binary"
	"slices"

	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/mpistack"
)

// The system task. Its layouts come from the frames of a real gateway that libnodave keeps.
const (
	systemFunction netlink.Command = 0x01
	readDatabase   netlink.Command = 0x04

	functionReset      = 0x01
	functionDeviceData = 0x0F
)

// Identity is what the system task tells about the device.
type Identity struct {
	DeviceNumber, Serial uint32
	// ProductionDate is the year since 2000 and the week.
	ProductionDate uint16
}

func (s *session) serveSystem(m netlink.Message) {
	var function byte
	if len(m.Body()) > 0 {
		function = m.Body()[0]
	}
	switch command := m.Command(); {
	case command == systemFunction && function == functionReset:
		s.answer(m, netlink.OK, nil)
		s.resetAsked = true
	case command == systemFunction && function == functionDeviceData:
		s.answer(m, netlink.OK, s.Identity.deviceData())
	case command == readDatabase && len(m.Body()) == 3:
		s.answer(m, netlink.OK, busParameters(s.Stack.Parameters()))
	default:
		s.Note("the system task has no command 0x%02X with the data [% .8x]", byte(command), m.Body())
		s.answer(m, netlink.NoSuchCommand, nil)
	}
}

func (s *session) answer(m netlink.Message, code netlink.Code, body []byte) {
	s.Reply(append(m.AppendAnswerHeader(nil, code, len(body)), body...), nil)
}

// deviceData is a date, the device's number and its serial, all in BCD, and a maker's code.
func (id Identity) deviceData() []byte {
	const weeksPerYear, monthsPerYear = 53, 12
	year, week := 2000+uint32(id.ProductionDate>>8), min(uint32(id.ProductionDate&0xFF), weeksPerYear-1)
	firstOfMonth := 1_000_000 + (1+week*monthsPerYear/weeksPerYear)*10_000 + year
	// A real gateway showed 17004300 for the number 1700.430.
	data := slices.Concat(bcd(firstOfMonth), bcd(id.DeviceNumber*10), bcd(id.Serial), make([]byte, 4), []byte("IBHS"))
	return append(data, make([]byte, 12)...)
}

// bcd returns the last eight digits.
func bcd(n uint32) []byte {
	digits := make([]byte, 4)
	for i := range digits {
		digits[3-i] = byte(n%10 | n/10%10<<4)
		n /= 100
	}
	return digits
}

// baudCodes are PROFIBUS's numbers for the rates.
var baudCodes = map[int]byte{9600: 0, 19200: 1, 93750: 2, 187500: 3, 500000: 4, 1500000: 6, 3000000: 7, 6000000: 8, 12000000: 9, 45450: 11}

func busParameters(p mpistack.Parameters) []byte {
	const size, makerOffset, maker = 254, 46, "Hilscher GmbH "
	le := binary.LittleEndian
	block := []byte{0x00, 0x07, 0x02, 0x03, byte(p.HSA), byte(p.Address), 0x02, 0x00, baudCodes[p.Baud], 0, 0, 0, 0x02, 0x00, 0x02, 0x3E}
	for _, word := range []int{p.Tsl, *p.Tqui, p.Tset, p.MinTsdr, p.MaxTsdr} {
		block = le.AppendUint16(block, uint16(word))
	}
	block = append(le.AppendUint32(block, uint32(p.Ttr)), byte(p.Gap), 0x01)
	block = append(block, make([]byte, size-len(block))...)
	block[makerOffset] = byte(copy(block[makerOffset+1:], maker))
	block[size-2], block[size-1] = 0x01, 0xFF
	return block
}
