package backoff

import (
	"os"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Metronome sleeps on a timer of the kernel. While a short timer of the runtime is pending,
// each wait for a socket in the whole process has to set the hardware's timer, which made
// a round trip on TCP a fifth slower; and each sleep costs several wake-ups in place of one.
type Metronome struct {
	file   *os.File // nil if the kernel gave none
	raw    syscall.RawConn
	period time.Duration
	read   func(uintptr) bool
}

// NewMetronome returns one that must be closed.
func NewMetronome() *Metronome {
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return &Metronome{}
	}
	m := &Metronome{file: os.NewFile(uintptr(fd), "timer")}
	m.raw, _ = m.file.SyscallConn() // fails only without a file
	var beats uint64
	m.read = func(fd uintptr) bool {
		// A raw call cannot block here, and does not wake the runtime's monitor.
		_, _, errno := unix.RawSyscall(unix.SYS_READ, fd, uintptr(unsafe.Pointer(&beats)), unsafe.Sizeof(beats))
		return errno != unix.EAGAIN
	}
	return m
}

// Sleep waits for the next beat of this period, so for period at most.
func (m *Metronome) Sleep(period time.Duration) {
	if m.file == nil {
		time.Sleep(period)
		return
	}
	if period != m.period {
		m.period = period
		beat := unix.NsecToTimespec(int64(period))
		_ = m.raw.Control(func(fd uintptr) {
			_ = unix.TimerfdSettime(int(fd), 0, &unix.ItimerSpec{Interval: beat, Value: beat}, nil)
		})
	}
	if m.raw.Read(m.read) != nil {
		time.Sleep(period)
	}
}

// Close frees the timer.
func (m *Metronome) Close() {
	if m.file != nil {
		_ = m.file.Close()
	}
}
