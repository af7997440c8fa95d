package host

import (
	"encoding/binary"
	"sync"

	"github.com/netx-sim/netx-sim/sim/dpm"
)

var le = binary.LittleEndian

// flags is the host's side of a handshake cell. It keeps no copy of its half, so
// it stays right across resets and after another host has left.
type flags struct {
	card *Card
	cell dpm.Cell
	mu   sync.Mutex
}

func (f *flags) differs(pair dpm.Flags) bool {
	device, host := f.cell.Load()
	return (device^host)&pair != 0
}

func (f *flags) toggle(pair dpm.Flags) {
	f.change(func(host dpm.Flags) dpm.Flags { return host ^ pair })
}

func (f *flags) change(next func(host dpm.Flags) dpm.Flags) {
	f.mu.Lock()
	_, host := f.cell.Load()
	f.cell.SetHost(next(host))
	f.mu.Unlock()
	f.card.signal()
}

// acknowledgeState answers a change of state. The state itself is read from the
// memory whenever it is needed.
func (f *flags) acknowledgeState() {
	if !f.differs(dpm.DeviceCOS) {
		return
	}
	f.change(func(host dpm.Flags) dpm.Flags {
		device, _ := f.cell.Load()
		return host&^dpm.DeviceCOS | device&dpm.DeviceCOS
	})
}
