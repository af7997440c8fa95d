package fault

import "slices"

// AllChannels stands in the effect of a rule that names no channel.
const AllChannels = -2

// Listen names the function that carries out the rules which strike "now", without
// waiting for an operation. It is called with no lock held. A nil Injector ignores it.
func (in *Injector) Listen(f func(Effect)) {
	if in == nil {
		return
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	in.listen = f
}

// Start says that the device is up. Rules that strike "now" wait for it.
func (in *Injector) Start() {
	in.mu.Lock()
	rules := slices.Clone(in.rules)
	in.started = true
	in.mu.Unlock()
	for _, r := range rules {
		in.schedule(r)
	}
}

func (in *Injector) schedule(r *armedRule) {
	switch {
	case !r.strikesNow():
	case r.rule.From == 0:
		in.strikeNow(r)
	default:
		in.mu.Lock()
		defer in.mu.Unlock()
		r.timer = in.clock.AfterFunc(r.rule.From, func() { in.strikeNow(r) })
	}
}

func (in *Injector) strikeNow(r *armedRule) {
	in.mu.Lock()
	listen := in.listen
	if listen == nil || r.removed.Load() || !r.fires() {
		in.mu.Unlock()
		return
	}
	effect := in.record(r)
	in.mu.Unlock()
	listen(effect)
}
