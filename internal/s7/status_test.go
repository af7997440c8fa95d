package s7_test

import (
	"testing"

	"github.com/netx-sim/netx-sim/internal/s7"
)

func component(index, text string) string { return index + ascii(text) + zeros(32-len(text)) }

var components = component("0001", "station") + component("0002", "module") + component("0003", "plant") +
	component("0004", "copyright") + component("0005", "serial") + component("0007", "type")

func TestStatusLists(t *testing.T) {
	module := ascii("6ES7 315-2AF03-0AB0 ") + "00c0 0001 0001"
	modules := "001c 0003  0001" + module + "0006" + module + "0007" + ascii("                    ") + "00c0 56 03 02 06"
	communication := "0028 0001  0001 00f0 000c 0002dc6c 0002dc6c" + zeros(26)
	p := newPLC(t)
	for list, records := range map[string]string{
		"0000 0000": "0002 0008  0000 0011 001c 0111 011c 0131 0232 0424",
		"0011 0000": modules,
		"0011 0001": modules,
		"0111 0001": "001c 0001  0001" + module,
		"001c 0000": "0022 0006" + components,
		"001c 0001": "0022 0006" + components,
		"011c 0005": "0022 0001" + component("0005", "serial"),
		"0131 0001": communication,
		"0131 0000": communication,
		"0232 0004": "0028 0001  0004 0001 0000 0001 0002 0000" + zeros(28),
	} {
		p.expect(statusList.ask(list), statusList.gives(list+records))
	}
	for list, code := range map[string]string{"0092 0000": "d401", "0111 0002": "d402", "0232 0000": "d402", "0011": "8104"} {
		p.expect(statusList.ask(list), statusList.fails(code))
	}
}

func TestALongListComesInParts(t *testing.T) {
	const part = 2 * 84 // digits
	p, whole := newPLC(t, offering(112)), "001c000000220006"+components
	p.expect(statusList.ask("001c 0000"), statusList.part("01 01 01", whole[:part]))
	p.expect(read(firstFlag), answer("04 01", "ff 04 0008 00"))
	p.expect(statusList.askNext(), statusList.part("01 01 01", whole[part:2*part]))
	p.expect(statusList.askNext(), statusList.part("01 01 00", whole[2*part:]))

	// A client that gives up half way starts afresh.
	for range 2 {
		p.expect(statusList.ask("001c 0000"), statusList.part("01 01 01", whole[:part]))
	}
}

func TestOtherUserData(t *testing.T) {
	const cyclicRead service = "2 01"
	p := newPLC(t)
	p.expect(logIn.ask(ascii("password")), logIn.fails("d605"))
	p.expect(logOut.ask(""), logOut.fails("d604"))
	if p.expect(cyclicRead.ask(""), cyclicRead.fails("8104")); p.Refusal() == "" {
		t.Error("an unknown function is refused without a reason")
	}
}

func TestParseFirmware(t *testing.T) {
	for _, text := range []string{"3.2.255", "V3.2.255", "v 3.2.255"} {
		if got, err := s7.ParseFirmware(text); got != [3]byte{3, 2, 255} || err != nil {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "3.2", "3.2.6.1", "3.2.256", "3.-2.6", "3..6"} {
		if got, err := s7.ParseFirmware(text); err == nil {
			t.Errorf("%q is taken as %v", text, got)
		}
	}
}
