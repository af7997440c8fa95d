package drivemodel

import (
	"fmt"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/sim/sis"
)

// Line is the drives on one serial cable, with those behind them. The zero Line has
// none. Once all are added it does not change, and is safe for concurrent use.
type Line struct {
	top    level
	drives []*Drive
}

// level is the stations that hear one sender, in the order in which they were added.
type level []*station

type station struct {
	*Drive
	behind level
}

func (l level) find(address int) *station {
	for _, s := range l {
		if s.Address() == address || address == sis.PointToPoint {
			return s
		}
	}
	return nil
}

// Add connects a drive. Those that lead to it must be on the line already. The error is
// a [*ConfigError].
func (l *Line) Add(d *Drive) error {
	place := &l.top
	for _, address := range d.config.Via {
		router := place.find(address)
		if router == nil {
			return mistake("via", "via leads through drive %d, but no such drive comes before this one on its line", address)
		}
		place = &router.behind
	}
	if place.find(d.Address()) != nil {
		return &ConfigError{Path: []any{"address"}, Err: fmt.Errorf("the line has a drive %d already; give this one another address or line", d.Address())}
	}
	*place, l.drives = append(*place, &station{Drive: d}), append(l.drives, d)
	return nil
}

// Drives returns all drives, in the order in which they were added.
func (l *Line) Drives() []*Drive { return slices.Clone(l.drives) }

// Gap returns how long the line may be quiet within a telegram: the most that a drive allows.
func (l *Line) Gap() (gap time.Duration) {
	for _, s := range l.top {
		gap = max(gap, s.State().Gap)
	}
	return gap
}

// Responder returns the drive that would answer a command, or nil.
func (l *Line) Responder(command *sis.Telegram) *Drive {
	if s, _ := l.route(command); s != nil {
		return s.Drive
	}
	return nil
}

// route follows a command to its one receiver, or to a drive that cannot pass it on.
func (l *Line) route(command *sis.Telegram) (s *station, arrived bool) {
	if command.IsBroadcast() {
		return nil, false
	}
	s = l.top.find(int(command.Receiver))
	for _, address := range command.Subaddresses {
		if s == nil || len(s.behind) == 0 {
			return s, false
		}
		s = s.behind.find(int(address))
	}
	return s, true
}

// listeners yields the drives that a broadcast with this route is for.
func (l level) listeners(route []byte, yield func(*Drive)) {
	address := int(route[0])
	switch {
	case address == sis.AllLevels:
		for _, s := range l {
			yield(s.Drive)
			s.behind.listeners(route, yield)
		}
	case address >= sis.FirstGroup:
		for _, s := range l {
			if address == sis.ThisLevel || slices.Contains(s.config.Groups, address) {
				yield(s.Drive)
			}
		}
	case l.find(address) != nil:
		l.find(address).behind.listeners(route[1:], yield)
	}
}
