package fault

import (
	"hash/fnv"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
)

// Tally is a rule with what it has done so far.
type Tally struct {
	Rule           Rule
	Matched, Fired int
}

// armedRule is a rule on one device. The injector's lock guards what changes.
type armedRule struct {
	compiled
	injector       *Injector
	chance         *rand.Rand
	since          time.Time
	timer          clock.Timer // of a rule that strikes "now"
	matched, fired int
	removed        atomic.Bool
	gone           bool // removed by name, and waiting to be swept out
}

func (in *Injector) arm(c compiled) *armedRule {
	key := fnv.New64a()
	key.Write([]byte(in.device + "\x00" + c.rule.Name))
	return &armedRule{compiled: c, injector: in, since: in.clock.Now(), chance: rand.New(rand.NewPCG(uint64(in.seed), key.Sum64()))}
}

func (r *armedRule) strikesNow() bool { return len(r.ops) == 1 && r.ops[0] == now }

func (r *armedRule) inWindow() bool {
	if r.rule.From == 0 && r.rule.Until == 0 {
		return true
	}
	age := r.injector.clock.Now().Sub(r.since)
	return age >= r.rule.From && (r.rule.Until == 0 || age < r.rule.Until)
}

// fires counts a match and decides on it.
func (r *armedRule) fires() bool {
	r.matched++
	nth := r.matched - r.rule.After
	switch {
	case nth <= 0, nth%max(r.rule.Every, 1) != 0:
		return false
	case r.rule.Count > 0 && r.fired >= r.rule.Count:
		return false
	case r.rule.Probability != nil && r.chance.Float64() >= *r.rule.Probability:
		return false
	}
	r.fired++
	return true
}

// strike draws what is left to chance in the rule's effect.
func (r *armedRule) strike() Effect {
	effect := r.effect
	effect.fired = []*armedRule{r}
	if r.rule.Jitter > 0 {
		effect.Delay += time.Duration(r.chance.Int64N(int64(r.rule.Jitter) + 1))
	}
	if effect.Kind == Corrupt {
		effect.draw = r.chance.Uint64()
	}
	return effect
}
