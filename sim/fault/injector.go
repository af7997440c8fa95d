package fault

import (
	"cmp"
	"hash/fnv"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// Operation describes a request that is about to be carried out.
type Operation struct {
	Face    string
	Op      string
	Station int
	// At and Size, in bytes, are set for reads and writes.
	At   plcmodel.Location
	Size int
}

// Effect is what the rules that fired ask for. The zero Effect is no fault.
type Effect struct {
	// Code, unless 0, is the error to answer with in place of carrying the request out.
	Code  uint32
	Delay time.Duration
	Drop  bool
}

// Injector holds the rules of one device. It is safe for concurrent use, and a
// nil Injector never fires.
type Injector struct {
	seed   int64
	device string
	log    *journal.Source

	mu    sync.Mutex
	rules []*armedRule
}

type armedRule struct {
	pattern
	rule             Rule
	effect           Effect
	description      string
	chance           *rand.Rand
	matched, firings int
}

// NewInjector returns an injector without rules. j may be nil.
func NewInjector(seed int64, device string, j *journal.Journal) *Injector {
	return &Injector{seed: seed, device: device, log: j.Source(device, "mpi", nil)}
}

// Add arms a rule, after those that are there.
func (in *Injector) Add(rule Rule) error {
	effect, err := rule.effect()
	if err != nil {
		return err
	}
	match, err := rule.Match.compile()
	if err != nil {
		return err
	}
	key := fnv.New64a()
	key.Write([]byte(in.device + "\x00" + rule.Name))
	in.mu.Lock()
	defer in.mu.Unlock()
	in.rules = append(in.rules, &armedRule{
		pattern: match, rule: rule, effect: effect, description: effect.describe(),
		chance: rand.New(rand.NewPCG(uint64(in.seed), key.Sum64())),
	})
	return nil
}

// Check shows the operation to every rule. If several fire, their delays add up
// and the first error counts.
func (in *Injector) Check(op Operation) (sum Effect) {
	if in == nil {
		return sum
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, r := range in.rules {
		if r.matches(&op) && r.fires() {
			in.log.Fault(r.rule.Name, r.description)
			sum = Effect{Code: cmp.Or(sum.Code, r.effect.Code), Delay: sum.Delay + r.effect.Delay, Drop: sum.Drop || r.effect.Drop}
		}
	}
	return sum
}

// fires counts a match and decides on it.
func (r *armedRule) fires() bool {
	r.matched++
	nth := r.matched - r.rule.After
	switch {
	case nth <= 0, nth%max(r.rule.Every, 1) != 0:
		return false
	case r.rule.Count > 0 && r.firings >= r.rule.Count:
		return false
	case r.rule.Probability != nil && r.chance.Float64() >= *r.rule.Probability:
		return false
	}
	r.firings++
	return true
}
