package mstr

import "slices"

// Rack scans blocks. It is not safe for concurrent use.
type Rack struct {
	slot  func(int) Module
	paths map[Module]*paths
}

// NewRack returns a rack whose modules slot finds. For an empty slot that gives nil.
func NewRack(slot func(int) Module) *Rack { return &Rack{slot: slot, paths: map[Module]*paths{}} }

// transaction is a block's operation, from its place in the line to the scan that shows its end.
type transaction struct {
	paths *paths // nil if it needs none

	job        *Job // nil while it waits
	parameters [ControlWords]uint16
	cancel     func()
	ended      bool
	code       Code
}

// Scan is one cycle of a block: it reads the inputs and sets the outputs.
func (r *Rack) Scan(b *Block) {
	b.Active, b.Error, b.Success = false, false, false
	b.showCode(0)
	switch t := b.transaction; {
	case b.Abort && (b.Enable || t != nil):
		b.end(Aborted)
	case !b.Enable:
		b.release()
	case t == nil || t.job == nil:
		r.begin(b)
	case b.parameters() != t.parameters:
		b.end(Modified)
	default:
		b.follow()
	}
}

func (r *Rack) begin(b *Block) {
	job := &Job{Control: b.parameters(), Data: slices.Clone(b.Data)}
	module := r.slot(int(job.Control[WordRoute] >> 8))
	switch {
	case !b.hasControl():
		b.end(NoControlBlock)
		return
	case module == nil:
		b.end(BadSlot)
		return
	}
	operation, code := module.Prepare(job)
	if code != 0 {
		b.end(code)
		return
	}
	if !b.claim(r.pathsFor(module, operation), job) {
		return
	}
	t := b.transaction
	t.job, t.parameters = job, job.Control
	t.cancel = operation.Start(func(code Code) { t.ended, t.code = true, code })
	if b.Active = !operation.OneCycle; operation.OneCycle {
		b.follow()
	}
}

func (r *Rack) pathsFor(module Module, operation Operation) *paths {
	if !operation.NeedsPath {
		return nil
	}
	if r.paths[module] == nil {
		r.paths[module] = &paths{}
	}
	return r.paths[module]
}

// claim reports whether the job may start. A block that waits keeps its place for
// as long as it asks for the same module.
func (b *Block) claim(p *paths, job *Job) (granted bool) {
	if b.transaction == nil || b.transaction.paths != p {
		b.release()
		if b.transaction = (&transaction{paths: p}); p != nil && !p.join(b.transaction) {
			b.end(NoResource)
			return false
		}
	}
	if p == nil {
		return true
	}
	job.Path, granted = p.take(b.transaction)
	return granted
}

func (b *Block) follow() {
	t := b.transaction
	if b.Active = !t.ended; b.Active {
		return
	}
	copy(b.Control, t.job.Control[:])
	copy(b.Data[min(t.job.storeAt, len(b.Data)):], t.job.stored)
	b.end(t.code)
}

func (b *Block) end(code Code) {
	b.release()
	b.Error, b.Success = code != 0, code == 0
	b.showCode(code)
}

func (b *Block) release() {
	t := b.transaction
	if t == nil {
		return
	}
	if b.transaction = nil; t.job != nil && !t.ended {
		t.cancel()
	}
	if t.paths != nil {
		t.paths.leave(t)
	}
}
