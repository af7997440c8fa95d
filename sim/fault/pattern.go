package fault

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/keyerr"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// The numbers of an operation are packed into one word, so that one comparison
// turns most rules away. A seam has either a place in a PLC or a command.
const (
	stationField = uint64(0xFF)
	areaField    = uint64(0xFF) << 8
	channelField = uint64(0xFF) << 16
	zoneField    = uint64(0xFF) << 24
	numberField  = uint64(0xFFFFFFFF) << 32 // the DB or the command
)

func (op *Operation) key() uint64 {
	return uint64(uint8(op.Station)) | uint64(op.At.Area)<<8 | uint64(uint8(op.Channel))<<16 | uint64(uint8(op.Zone))<<24 |
		uint64(uint32(op.At.DB)|uint32(op.Command))<<32
}

// pattern is a Match in the form in which it is compared.
type pattern struct {
	mask, want uint64
	from, to   int // bytes of the area; both 0 for all of it
	ops        []string
	face, file string
}

func (p *pattern) matches(op *Operation, key uint64) bool {
	if key&p.mask != p.want {
		return false
	}
	if start := op.At.Offset * op.At.Area.ElementSize(); p.to > 0 && (start >= p.to || p.from >= start+op.Size) {
		return false
	}
	if p.ops != nil && !slices.Contains(p.ops, op.Op) || p.face != "" && p.face != op.Face {
		return false
	}
	if p.file == "" {
		return true
	}
	matched, _ := path.Match(p.file, strings.ToUpper(op.File))
	return matched
}

// Selector returns the test whether the match fits an operation of its seam. A match
// that is not valid fits none.
func (m Match) Selector() func(Operation) bool {
	p, err := m.compile()
	return func(op Operation) bool { return err == nil && p.matches(&op, op.key()) }
}

func (m Match) compile() (p pattern, err error) {
	p = pattern{face: strings.ToLower(m.Face), file: strings.ToUpper(m.File)}
	var sample Operation
	if m.Op != "" {
		p.ops = []string{strings.ToLower(m.Op)}
	}
	if m.Station != nil {
		sample.Station, p.mask = *m.Station, p.mask|stationField
	}
	if m.Zone != 0 {
		sample.Zone, p.mask = m.Zone, p.mask|zoneField
	}
	if m.Channel != "" {
		if sample.Channel, err = strconv.Atoi(m.Channel); err != nil {
			sample.Channel = SystemChannel
		}
		p.mask |= channelField
	}
	if m.Command != "" {
		if sample.Command, err = packet.ParseCmd(m.Command); err != nil {
			return p, keyerr.Errorf("match.command", "%w", err)
		}
		p.mask |= numberField
	}
	if _, err := path.Match(p.file, ""); err != nil {
		return p, keyerr.Errorf("match.file", "file has a [ or \\ that is not closed")
	}
	if sample.At, err = m.compilePlace(&p); err != nil {
		return p, err
	}
	if op := strings.ToLower(m.Op); sample.At.Area != 0 && op != "" && op != "read" && op != "write" {
		return p, keyerr.Errorf("match.op", "a %s request has no address, so this can never match; leave out area, db and address", op)
	}
	p.want = sample.key() & p.mask
	return p, nil
}

func (m Match) compilePlace(p *pattern) (at plcmodel.Location, err error) {
	if m.Area != "" {
		if at.Area, err = plcmodel.ParseArea(m.Area); err != nil {
			return at, keyerr.Errorf("match.area", "%w", err)
		}
		p.mask |= areaField
	}
	if m.DB != nil {
		if at.Area != 0 && at.Area != plcmodel.DB {
			return at, keyerr.Errorf("match.db", "db goes with the area DB, not %s", at.Area)
		}
		at.Area, at.DB = plcmodel.DB, *m.DB
		p.mask |= areaField | numberField
	}
	if m.Address == "" {
		return at, nil
	}
	address, err := plcmodel.ParseAddress(m.Address)
	if err != nil {
		return at, keyerr.Errorf("match.address", "%w", err)
	}
	if at.Area != 0 && at.Area != address.Area || m.DB != nil && at.DB != address.DB {
		return at, keyerr.Errorf("match.address", "%s lies outside the area or db of this match; the address alone is enough", address)
	}
	if p.mask |= areaField; address.Area == plcmodel.DB {
		p.mask |= numberField
	}
	p.from = address.Offset * address.Area.ElementSize()
	p.to = p.from + address.Size()
	return address.Location, nil
}
