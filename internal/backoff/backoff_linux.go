package backoff

import (
	"time"

	"golang.org/x/sys/unix"
)

func yieldThread() { unix.RawSyscallNoError(unix.SYS_SCHED_YIELD, 0, 0, 0) }

// nap asks the kernel directly, because time.Sleep takes a millisecond at least.
func nap(d time.Duration) {
	t := unix.NsecToTimespec(int64(d))
	_ = unix.Nanosleep(&t, nil) // a signal only ends the nap early
}

// wakeMonitor makes any ordinary system call. That wakes the runtime's monitor thread, which
// looks at the network while all processors are busy.
func wakeMonitor() { _, _, _ = unix.Syscall(unix.SYS_GETPID, 0, 0, 0) }
