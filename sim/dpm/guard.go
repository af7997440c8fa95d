package dpm

import (
	"runtime/debug"
	"unsafe"
)

// Guard runs an access that may be repeated. Anybody can cut a shared file short, and
// touching the lost part would end the process with SIGBUS; here the file gets its size
// back, and the access runs again. Every method but the two named Peek has its own guard.
func (m *Image) Guard(access func()) {
	if m.file == nil {
		access()
		return
	}
	for attempt := 0; !m.try(access); attempt++ {
		m.file.mend(attempt)
	}
}

func (m *Image) try(access func()) (done bool) {
	before := debug.SetPanicOnFault(true)
	defer func() {
		if debug.SetPanicOnFault(before); done {
			return
		}
		cause := recover()
		if fault, is := cause.(interface{ Addr() uintptr }); !is || fault.Addr()-uintptr(unsafe.Pointer(&m.bytes[0])) >= uintptr(len(m.bytes)) {
			panic(cause)
		}
	}()
	access()
	return true
}
