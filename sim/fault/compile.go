package fault

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/keyerr"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const (
	defaultGap = 10 * time.Millisecond
	// defaultIndication is RCX_LINK_STATUS_CHANGE_IND, which Ethernet stacks send unasked.
	defaultIndication packet.Cmd = 0x2F8A
	// now is the op of a rule that waits for no operation.
	now = "now"
	// maxText is the most bytes of a name, and of a pattern for files.
	maxText = 256
)

// compiled is a rule that has passed all checks.
type compiled struct {
	pattern
	rule        Rule
	seam        Seam
	effect      Effect
	description string
}

// Validate checks the rule: each key by itself, that they fit each other and the
// seam, and that it does something.
func (r Rule) Validate() error {
	_, err := r.compile()
	return err
}

func (r Rule) compile() (c compiled, err error) {
	if err := tomlfile.Check(&r); err != nil {
		return c, err
	}
	c.rule, c.seam = r, seamNamed(r.On)
	s := &seams[c.seam]
	if err := cmp.Or(checkLength("name", r.Name), checkLength("match.file", r.Match.File), r.checkMatch(s), r.checkAction(s), r.checkParameters()); err != nil {
		return c, err
	}
	if r.Until != 0 && r.Until <= r.From {
		return c, keyerr.Errorf("until", "until must be later than from, which is %s", r.From)
	}
	if c.pattern, err = r.Match.compile(); err != nil {
		return c, err
	}
	if c.ops, err = r.ops(c.seam); err != nil {
		return c, err
	}
	return c, c.compileEffect()
}

func checkLength(key, text string) error {
	if len(text) > maxText {
		return keyerr.Errorf(key, "%s has %d bytes; the limit is %d", key, len(text), maxText)
	}
	return nil
}

type givenKey struct {
	key   string
	given bool
}

func (r Rule) checkMatch(s *seam) error {
	m := r.Match
	for _, k := range []givenKey{
		{"station", m.Station != nil}, {"area", m.Area != ""}, {"db", m.DB != nil}, {"address", m.Address != ""}, {"face", m.Face != ""},
		{"channel", m.Channel != ""}, {"command", m.Command != ""}, {"file", m.File != ""}, {"zone", m.Zone != 0},
	} {
		if k.given && !slices.Contains(s.matches, k.key) {
			return keyerr.Errorf("match."+k.key, "a fault on %q cannot match by %s; that goes with on = %s", s.name, k.key,
				seamsWhere(func(s seam) bool { return slices.Contains(s.matches, k.key) }))
		}
	}
	switch {
	case m.Op != "" && s.ops == nil:
		return keyerr.Errorf("match.op", "a fault on %q has no op; match by %s", s.name, tomlfile.Or(s.matches))
	case m.Op != "" && !slices.Contains(s.ops, m.Op):
		return keyerr.Errorf("match.op", "on %q, op is %s", s.name, tomlfile.Or(s.ops))
	case m.Face != "" && !slices.Contains(s.faces, m.Face):
		return keyerr.Errorf("match.face", "on %q, face is %s", s.name, tomlfile.Or(s.faces))
	}
	return nil
}

func (r Rule) checkAction(s *seam) error {
	does := r.Effect != ""
	for _, k := range []givenKey{{"error", r.Error != ""}, {"delay", r.Delay+r.Jitter != 0}, {"drop", r.Drop}} {
		if k.given && !slices.Contains(s.basics, k.key) {
			return keyerr.Errorf(k.key, "a fault on %q has no %s; it has %s", s.name, k.key, s.offers())
		}
		does = does || k.given
	}
	if !does {
		return keyerr.Errorf("", "the fault does nothing; give it %s", s.offers())
	}
	if kind := Kind(r.Effect); kind != "" && !slices.Contains(s.kinds, kind) {
		return keyerr.Errorf("effect", "the effect %q goes with on = %s, not %q", kind,
			seamsWhere(func(s seam) bool { return slices.Contains(s.kinds, kind) }), s.name)
	}
	return nil
}

func (s *seam) offers() string {
	effects := make([]string, len(s.kinds))
	for i, kind := range s.kinds {
		effects[i] = string(kind)
	}
	return fmt.Sprintf("%s or an effect: %s", strings.Join(s.basics, ", "), tomlfile.Or(effects))
}

func seamsWhere(fits func(seam) bool) string {
	var names []string
	for _, s := range seams {
		if fits(s) {
			names = append(names, fmt.Sprintf("%q", s.name))
		}
	}
	return tomlfile.Or(names)
}

func (r Rule) checkParameters() error {
	kind := kinds[Kind(r.Effect)]
	for _, k := range []givenKey{
		{"for", r.For != 0}, {"bytes", r.Bytes != 0}, {"gap", r.Gap != nil}, {"rate", r.Rate != 0},
		{"offset", r.Offset != nil}, {"mask", r.Mask != 0}, {"indication", r.Indication != ""},
	} {
		switch {
		case !k.given && k.key == kind.needs:
			return keyerr.Errorf(k.key, "the effect %q needs %s, as in %[2]s = %s", r.Effect, k.key, kind.example)
		case !k.given || slices.Contains(kind.takes, k.key):
		case k.key == "for":
			return keyerr.Errorf(k.key, "for goes with an effect that lasts; to limit this rule in time, use from and until")
		case r.Effect == "":
			return keyerr.Errorf(k.key, "%s goes with an effect, and this fault has none", k.key)
		default:
			return keyerr.Errorf(k.key, "%s does not go with the effect %q", k.key, r.Effect)
		}
	}
	return nil
}

// ops returns the operations that the rule looks at, or nil for all of the seam.
func (r Rule) ops(on Seam) ([]string, error) {
	kind, op := Kind(r.Effect), r.Match.Op
	only := kinds[kind].ops
	switch {
	case op != "" && only != nil && !slices.Contains(only, op):
		return nil, keyerr.Errorf("match.op", "the effect %q acts only on %s", kind, tomlfile.Or(only))
	case op == "accept" && kind == Corrupt:
		return nil, keyerr.Errorf("match.op", `the effect "corrupt" acts only on send or receive`)
	case on == DPM:
		return r.dpmOps(only)
	case op != "":
		return []string{op}, nil
	case kind == Refuse:
		return only, nil
	case on == TCP, on == UDP:
		return []string{"send"}, nil // so that each exchange counts once
	case kind == Corrupt && (on == Flash || on == EEPROM):
		return []string{"write"}, nil // or the read could flip the same bit back
	case kind == PowerLoss && on == Flash:
		return []string{"block"}, nil
	case kind == PowerLoss:
		return writing, nil
	}
	return only, nil
}

func (r Rule) dpmOps(only []string) ([]string, error) {
	kind, op := Kind(r.Effect), r.Match.Op
	switch {
	case op != "":
	case kind == Stuck:
		return only, r.checkSystemError("")
	case kind == "":
		op = "boot"
	default:
		op = now
	}
	switch {
	case op == now && (kind == "" || r.Delay+r.Jitter != 0):
		return nil, keyerr.Errorf("match.op", `a fault that strikes "now" needs the effect lose_ready or fatal, and takes its time from the key from`)
	case op == now && r.After+max(r.Every-1, 0) > 0:
		return nil, keyerr.Errorf("match.op", `a fault that strikes "now" has only one chance; for after and every, name an op such as "send"`)
	}
	return []string{op}, r.checkSystemError(op)
}

func (r Rule) checkSystemError(op string) error {
	if r.Error != "" && Kind(r.Effect) != Fatal && (r.Effect != "" || op != "boot") {
		return keyerr.Errorf("error", `on "dpm", error is the system error of a boot or of the effect "fatal"`)
	}
	return nil
}

func (c *compiled) compileEffect() (err error) {
	r, e := c.rule, &c.effect
	*e = Effect{Delay: r.Delay, Drop: r.Drop, Kind: Kind(r.Effect), For: r.For, Bytes: r.Bytes, Rate: r.Rate, offset: r.Offset, mask: r.Mask}
	if e.Channel = AllChannels; c.mask&channelField != 0 {
		e.Channel = int(int8(c.want >> 16))
	}
	var parts []string
	switch {
	case r.Jitter > 0:
		parts = append(parts, fmt.Sprint("delay ", r.Delay, " to ", r.Delay+r.Jitter))
	case r.Delay > 0:
		parts = append(parts, fmt.Sprint("delay ", r.Delay))
	}
	if r.Error != "" {
		var name string
		if e.Code, name, err = seams[c.seam].parseError(r.Error); err != nil {
			return keyerr.Errorf("error", "%w", err)
		}
		if e.Code == 0 {
			return keyerr.Errorf("error", "%s means success, and is no error", name)
		}
		parts = append(parts, "error "+name)
	}
	if r.Drop {
		parts = append(parts, "answer lost")
	}
	if r.For > 0 {
		parts = append(parts, fmt.Sprint(r.Effect, " for ", r.For))
	} else if r.Effect != "" {
		parts = append(parts, r.Effect)
	}
	c.description = strings.Join(parts, ", ")
	return c.fillDefaults()
}

func (c *compiled) fillDefaults() (err error) {
	switch r, e := c.rule, &c.effect; {
	case e.Kind == Slice:
		e.Bytes, e.Gap = max(e.Bytes, 1), *cmp.Or(r.Gap, new(defaultGap))
	case e.Kind == Indication && r.Indication == "":
		e.Indication = defaultIndication
	case e.Kind == Indication:
		if e.Indication, err = packet.ParseCmd(r.Indication); err != nil {
			return keyerr.Errorf("indication", "%w", err)
		}
	}
	return nil
}
