package netident

import "net/netip"

// maxSenders is how many senders keep their number. One that comes back after that
// many new ones gets a new number.
const maxSenders = 4096

// senders numbers the journal's clients from 1, by address and port.
type senders struct {
	numbers map[netip.AddrPort]int
	ring    [maxSenders]netip.AddrPort
	last    int
}

func (s *senders) number(sender netip.AddrPort) int {
	if number, known := s.numbers[sender]; known {
		return number
	}
	if s.numbers == nil {
		s.numbers = map[netip.AddrPort]int{}
	}
	oldest := &s.ring[s.last%maxSenders]
	delete(s.numbers, *oldest)
	s.last++
	*oldest, s.numbers[sender] = sender, s.last
	return s.last
}
