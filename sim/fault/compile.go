package fault

import (
	"fmt"
	"strings"

	"github.com/netx-sim/netx-sim/internal/keyerr"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// anything stands for a number that a match leaves open.
const anything = -1

// pattern is a Match in the form in which it is compared.
type pattern struct {
	station, db int
	area        plcmodel.Area
	from, to    int // bytes of the area; both 0 for all of it
	op, face    string
}

func (p *pattern) matches(op *Operation) bool {
	if p.station != anything && p.station != op.Station ||
		p.area != 0 && p.area != op.At.Area ||
		p.db != anything && p.db != op.At.DB ||
		p.op != "" && p.op != op.Op ||
		p.face != "" && p.face != op.Face {
		return false
	}
	if p.to == 0 {
		return true
	}
	start := op.At.Offset * op.At.Area.ElementSize()
	return start < p.to && p.from < start+op.Size
}

// Validate checks that the rule does something and that its keys fit each other.
// The range of each key stands in its tag.
func (r Rule) Validate() error {
	if _, err := r.effect(); err != nil {
		return err
	}
	_, err := r.Match.compile()
	return err
}

func (r Rule) effect() (Effect, error) {
	effect := Effect{Delay: r.Delay, Drop: r.Drop}
	if r.Error != "" {
		code, err := netlink.ParseError(r.Error)
		if err != nil {
			return effect, keyerr.Errorf("error", "%w", err)
		}
		effect.Code = uint32(code)
	}
	if effect == (Effect{}) {
		return effect, keyerr.Errorf("", "the fault does nothing; give it error, delay or drop")
	}
	return effect, nil
}

func (e Effect) describe() string {
	var parts []string
	if e.Delay > 0 {
		parts = append(parts, fmt.Sprint("delay ", e.Delay))
	}
	if e.Code != 0 {
		parts = append(parts, fmt.Sprint("error ", netlink.Code(e.Code)))
	}
	if e.Drop {
		parts = append(parts, "answer lost")
	}
	return strings.Join(parts, ", ")
}

func (m Match) compile() (pattern, error) {
	p := pattern{station: anything, db: anything, op: strings.ToLower(m.Op), face: strings.ToLower(m.Face)}
	if m.Station != nil {
		p.station = *m.Station
	}
	if err := m.compilePlace(&p); err != nil {
		return p, err
	}
	if op := netlink.Op(p.op); p.area != 0 && (op == netlink.Status || op == netlink.Disconnect) {
		return p, keyerr.Errorf("match.op", "a %s request has no address, so this can never match; leave out area, db and address", op)
	}
	return p, nil
}

func (m Match) compilePlace(p *pattern) (err error) {
	if m.Area != "" {
		if p.area, err = plcmodel.ParseArea(m.Area); err != nil {
			return keyerr.Errorf("match.area", "%w", err)
		}
	}
	if m.DB != nil {
		if p.area != 0 && p.area != plcmodel.DB {
			return keyerr.Errorf("match.db", "db goes with the area DB, not %s", p.area)
		}
		p.area, p.db = plcmodel.DB, *m.DB
	}
	if m.Address == "" {
		return nil
	}
	address, err := plcmodel.ParseAddress(m.Address)
	if err != nil {
		return keyerr.Errorf("match.address", "%w", err)
	}
	if p.area != 0 && p.area != address.Area || p.db != anything && p.db != address.DB {
		return keyerr.Errorf("match.address", "%s lies outside the area or db of this match; the address alone is enough", address)
	}
	p.area, p.db = address.Area, address.DB
	p.from = address.Offset * address.Area.ElementSize()
	p.to = p.from + address.Size()
	return nil
}
