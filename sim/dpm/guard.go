package dpm

import (
	"runtime/debug"
)

// Guard runs an access that may be repeated. Anybody can cut a shared file short, and
// touching the lost part would end the process with SIGBUS; here the file gets its size
// back, and the access runs again. Every method but the two named Peek has its own guard.
func (m *Image) Guard(access func()) {
	if m.file == nil {
		access()
		return
	}
	for attempt := 0; !try(access); attempt++ {
		m.file.mend(attempt)
	}
}

// try reports whether the access ran to its end without a fault of the memory.
func try(access func()) (done bool) {
	before := debug.SetPanicOnFault(true)
	defer func() {
		if debug.SetPanicOnFault(before); done {
			return
		}
		// Only a fault at an address other than nil has this method.
		if cause := recover(); !hasAddress(cause) {
			panic(cause)
		}
	}()
	access()
	return true
}

func hasAddress(cause any) bool {
	_, has := cause.(interface{ Addr() uintptr })
	return has
}
