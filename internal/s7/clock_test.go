package s7_test

import (
	"testing"
	"time"
)

// sunday is 2026-12-20, 06:15:30.
const sunday = "00 19 26 12 20 06 15 30 00 01"

func TestTheClockRunsOnForAllSessions(t *testing.T) {
	p := newPLC(t)
	p.expect(setClock.ask(sunday), setClock.gives(""))
	p.clock.Advance(24*time.Hour + 1234*time.Millisecond)
	p.Session, _ = p.server.Open(240)
	p.expect(setup(240), answer("f0 00 0001 0001 00f0", ""))
	p.expect(readClock.ask(""), readClock.gives("00 19 26 12 21 06 15 31 23 42"))
}

func TestTheClockIgnoresCenturyAndWeekday(t *testing.T) {
	p := newPLC(t)
	for set, want := range map[string]string{
		"00 19 90 01 01 00 00 00 00 0f": "00 19 90 01 01 00 00 00 00 02", // 1990 began on a Monday
		"00 20 89 12 31 23 59 59 99 90": "00 19 89 12 31 23 59 59 99 97", // 2089 ends on a Saturday
		"00 19 00 02 29 12 00 00 00 00": "00 19 00 02 29 12 00 00 00 03", // 2000 had a leap day
	} {
		p.expect(setClock.ask(set), setClock.gives(""))
		p.expect(readClock.ask(""), readClock.gives(want))
	}
}

func TestABadDateLeavesTheClock(t *testing.T) {
	p := newPLC(t)
	p.expect(setClock.ask(sunday), setClock.gives(""))
	for _, date := range []string{
		"", "00 19 26 12 20", sunday + "00",
		"00 19 26 02 29 06 15 30 00 01", "00 19 26 13 20 06 15 30 00 01", "00 19 26 12 00 06 15 30 00 01",
		"00 19 26 12 20 24 15 30 00 01", "00 19 26 12 20 06 1a 30 00 01", "00 19 a6 12 20 06 15 30 00 01",
	} {
		p.expect(setClock.ask(date), setClock.fails("dc01"))
	}
	p.expect(readClock.ask(""), readClock.gives(sunday))
}
