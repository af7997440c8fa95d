package fault

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// Injector holds the rules of one device. It is safe for concurrent use, and a
// nil Injector never fires.
type Injector struct {
	seed    int64
	device  string
	clock   clock.Clock
	journal *journal.Journal
	// busy spares a seam without rules the lock.
	busy    [seamCount]atomic.Bool
	firings atomic.Uint64

	mu        sync.Mutex
	rules     []*armedRule // in the order of their arming
	byName    map[string]*armedRule
	sieves    [seamCount][]sieve
	live      [seamCount]int // the sieves whose rule is not gone
	goneRules int
	holds     []*Hold
	doneHolds int
	observe   func(Operation)
	listen    func(Effect)
	started   bool
}

// sieve repeats what turns most operations away from a rule, so that a pass over many reads one array.
type sieve struct {
	mask, want uint64
	from, to   int
	op         string // if the rule takes only one
	rule       *armedRule
}

func sieveOf(r *armedRule) sieve {
	s := sieve{mask: r.mask, want: r.want, from: r.from, to: r.to, rule: r}
	if len(r.ops) == 1 {
		s.op = r.ops[0]
	}
	return s
}

func (s *sieve) passes(key uint64, op string, start, end int) bool {
	return key&s.mask == s.want && (s.to == 0 || start < s.to && s.from < end) && (s.op == "" || s.op == op)
}

// NewInjector returns an injector without rules. j may be nil.
func NewInjector(seed int64, device string, c clock.Clock, j *journal.Journal) *Injector {
	return &Injector{seed: seed, device: device, clock: c, journal: j, byName: map[string]*armedRule{}}
}

// Armed reports whether anything looks at the seam, so that a caller can spare
// itself the work of describing an operation.
func (in *Injector) Armed(on Seam) bool { return in != nil && in.busy[on].Load() }

// Firings counts how often any rule has fired. A change tells a checker that the
// host may be dealing with a fault.
func (in *Injector) Firings() uint64 {
	if in == nil {
		return 0
	}
	return in.firings.Load()
}

// Check shows the operation to every rule of its seam. If several fire, their
// delays add up, and the first error and the first other effect count.
func (in *Injector) Check(op Operation) (sum Effect) {
	if !in.Armed(op.On) {
		return sum
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.observe != nil {
		in.observe(op)
	}
	key, start := op.key(), op.At.Offset*op.At.Area.ElementSize()
	for i := range in.sieves[op.On] {
		if s := &in.sieves[op.On][i]; s.passes(key, op.Op, start, start+op.Size) && !s.rule.gone && s.rule.matches(&op, key) && s.rule.inWindow() && s.rule.fires() {
			sum.add(in.record(s.rule))
		}
	}
	return sum
}

func (in *Injector) record(r *armedRule) Effect {
	in.firings.Add(1)
	in.journal.Source(in.device, r.seam.String(), nil).Fault(r.rule.Name, r.description)
	return r.strike()
}

// Add arms a rule, after those that are there. Its name must be new, or empty.
func (in *Injector) Add(rule Rule) error {
	c, err := rule.compile()
	if err != nil {
		return err
	}
	in.mu.Lock()
	if in.byName[rule.Name] != nil {
		in.mu.Unlock()
		return fmt.Errorf("%s has a fault named %q already", in.device, rule.Name)
	}
	r, started := in.arm(c), in.started
	if in.rules = append(in.rules, r); rule.Name != "" {
		in.byName[rule.Name] = r
	}
	if !r.strikesNow() {
		in.sieves[r.seam] = append(in.sieves[r.seam], sieveOf(r))
		in.live[r.seam]++
		in.busy[r.seam].Store(true)
	}
	in.mu.Unlock()
	if started {
		in.schedule(r)
	}
	return nil
}

// Remove disarms a rule and ends what it holds back before it returns, so the
// caller must hold no lock of the device. It reports whether there was such a rule.
func (in *Injector) Remove(name string) bool {
	in.mu.Lock()
	r := in.byName[name]
	if r == nil {
		in.mu.Unlock()
		return false
	}
	delete(in.byName, name)
	r.disarm()
	in.forget(r)
	held := slices.DeleteFunc(slices.Clone(in.holds), func(h *Hold) bool { return !slices.Contains(h.rules, r) })
	in.mu.Unlock()
	for _, h := range held {
		h.finish()
	}
	return true
}

// forget sweeps rules out in batches, so that removing many costs no more each than few.
func (in *Injector) forget(r *armedRule) {
	if r.gone = true; !r.strikesNow() {
		in.live[r.seam]--
		in.busy[r.seam].Store(in.live[r.seam] > 0 || in.observe != nil)
	}
	if in.goneRules++; in.goneRules*2 <= len(in.rules) {
		return
	}
	in.rules, in.goneRules = slices.DeleteFunc(in.rules, func(r *armedRule) bool { return r.gone }), 0
	for seam, sieves := range &in.sieves {
		in.sieves[seam] = slices.DeleteFunc(sieves, func(s sieve) bool { return s.rule.gone })
	}
}

func (r *armedRule) disarm() {
	r.removed.Store(true)
	if r.timer != nil {
		r.timer.Stop()
	}
}

// Has reports whether a rule of this name is armed.
func (in *Injector) Has(name string) bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.byName[name] != nil
}

// Len returns how many rules are armed.
func (in *Injector) Len() int {
	in.mu.Lock()
	defer in.mu.Unlock()
	return len(in.rules) - in.goneRules
}

// Tallies returns the rules in the order of their arming.
func (in *Injector) Tallies() []Tally {
	in.mu.Lock()
	defer in.mu.Unlock()
	tallies := make([]Tally, 0, len(in.rules))
	for _, r := range in.rules {
		if !r.gone {
			tallies = append(tallies, Tally{r.rule, r.matched, r.fired})
		}
	}
	return tallies
}

// Observe shows f every operation, in order and before the rules. f must not call
// the injector or the device.
func (in *Injector) Observe(f func(Operation)) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.observe = f
	for i := range in.busy {
		in.busy[i].Store(true)
	}
}

// Close stops the injector's timers, when its device is gone.
func (in *Injector) Close() {
	in.mu.Lock()
	for _, r := range in.rules {
		r.disarm()
	}
	holds := slices.Clone(in.holds)
	in.mu.Unlock()
	for _, h := range holds {
		h.Stop()
	}
}
