package tcpserver

import (
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// A client counts as eager if it asks again within eagerGap, and is then waited for so long.
	eagerGap = 150 * time.Microsecond
	// On a busy machine, giving the core away can cost a whole time slice. Lingering then
	// rests for restFactor times as long, so that it loses no more than that share.
	timeSlice, restFactor = time.Millisecond, 40
	longestRest           = 5 * time.Second
)

// latestReader belongs to the process, as the processors do.
var latestReader atomic.Pointer[lingerer]

// lingerer keeps a thread awake for a lone, eager client. Waking a processor that has gone
// to sleep takes longer than all the rest of a request, above all in a virtual machine.
type lingerer struct {
	hasSpareCore     bool
	isEager          bool
	since, restUntil time.Time
}

func newLingerer() *lingerer {
	return &lingerer{hasSpareCore: min(runtime.NumCPU(), runtime.GOMAXPROCS(0)) > 1}
}

func (l *lingerer) begin() { l.since = time.Now() }

// stays reports whether to look again at once. It lets any other thread have the core first.
func (l *lingerer) stays() bool {
	if !l.isEager || latestReader.Load() != l || time.Since(l.since) > eagerGap {
		return false
	}
	unix.RawSyscallNoError(unix.SYS_SCHED_YIELD, 0, 0, 0)
	if lost := time.Since(l.since); lost > timeSlice {
		l.restUntil = l.since.Add(min(restFactor*lost, longestRest))
	}
	return true
}

func (l *lingerer) end() {
	l.isEager = latestReader.Swap(l) == l && l.hasSpareCore && time.Since(l.since) < eagerGap && l.since.After(l.restUntil)
}
