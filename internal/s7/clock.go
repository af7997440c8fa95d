package s7

import "time"

// The payload of the clock is 00, a century, and a DATE_AND_TIME: year, month, day,
// hour, minute, second and three digits of milliseconds in BCD, then the weekday.
const (
	clockPrefixSize = 2
	dateTimeSize    = 8
	// century is what clients send in any year.
	century = 0x19
	// firstYear starts the hundred years that two digits stand for.
	firstYear = 1990
)

func (s *Server) now() time.Time { return s.config.Clock.Now().UTC().Add(s.clockOffset) }

func (s *Server) readClock([]byte) ([]byte, Error) {
	return appendDateTime([]byte{0, century}, s.now()), 0
}

func (s *Server) setClock(payload []byte) ([]byte, Error) {
	if s.config.WriteProtected {
		return nil, Protected
	}
	if len(payload) != clockPrefixSize+dateTimeSize {
		return nil, BadDate
	}
	t, ok := parseDateTime(payload[clockPrefixSize:])
	if !ok {
		return nil, BadDate
	}
	s.clockOffset = t.Sub(s.config.Clock.Now())
	return nil, 0
}

func appendDateTime(out []byte, t time.Time) []byte {
	ms, weekday := t.Nanosecond()/int(time.Millisecond), int(t.Weekday())+1
	for _, n := range [dateTimeSize]int{
		t.Year() % 100, int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second(), ms / 10, ms%10*10 + weekday,
	} {
		out = append(out, byte(n/10<<4|n%10))
	}
	return out
}

// parseDateTime ignores the weekday, for which libnodave sends no valid one.
func parseDateTime(raw []byte) (time.Time, bool) {
	digits := [dateTimeSize]byte(raw)
	digits[dateTimeSize-1] &= 0xF0
	var n [dateTimeSize]int
	for i, b := range digits {
		n[i] = int(b>>4)*10 + int(b&0x0F)
	}
	year, ms := firstYear+(n[0]+100-firstYear%100)%100, n[6]*10+n[7]/10
	t := time.Date(year, time.Month(n[1]), n[2], n[3], n[4], n[5], ms*int(time.Millisecond), time.UTC)

	// A digit above 9 or a 30th of February carries over, and so comes back changed.
	again := appendDateTime(nil, t)
	again[dateTimeSize-1] &= 0xF0
	return t, [dateTimeSize]byte(again) == digits
}
