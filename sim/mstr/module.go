package mstr

// Module is a network adapter in a slot. It runs under the same lock as the [Rack],
// and must be comparable.
type Module interface {
	// Prepare checks a job and changes nothing. It is called in each scan for as long
	// as the block waits for a path.
	Prepare(job *Job) (Operation, Code)
}

// Operation is a job that is ready to start.
type Operation struct {
	// NeedsPath makes it wait for one of the module's transaction paths.
	NeedsPath bool
	// OneCycle lets it end in the scan that starts it. Any other is Active for a scan at least.
	OneCycle bool
	// Start must call done once, before it returns or later, unless cancel comes first.
	Start func(done func(Code)) (cancel func())
}

// Job is a copy of a block's words as the operation began. What a module changes in
// Control, and what it stores, reaches the block in the scan that shows the end.
type Job struct {
	Control [ControlWords]uint16
	Data    []uint16
	// Path counts from 0. It is set before Start.
	Path int

	storeAt int
	stored  []uint16
}

// Store keeps words for DATABUF, from this offset on.
func (j *Job) Store(offset int, words []uint16) { j.storeAt, j.stored = offset, words }
