package rcx

import (
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// The chip's registers at the end of a full window, as Hilscher's driver uses
// them on a netX 100.
const (
	systemStateOffset = 0xFFD8
	hostResetOffset   = 0xFFDC

	romLoaderWaiting = 0x09
	startLoader      = 0x80 // the host adds it once the boot loader is in the memory
	resetSequenceEnd = 0xFF // the host writes 0, 1, 3 ... 0xFF, faster than anybody polls
)

type chipRegisters struct {
	present                bool
	systemState, hostReset watchedWord
}

func (r *chipRegisters) attach(image *dpm.Image) {
	if r.present = image.Size() == dpm.Size; r.present {
		r.systemState.word, r.hostReset.word = image.Word(systemStateOffset), image.Word(hostResetOffset)
	}
}

func (r *chipRegisters) hostActed() bool {
	return r.present && (r.systemState.hostActed() || r.hostReset.hostActed())
}

func (r *chipRegisters) sample() {
	if r.present {
		r.systemState.sample()
		r.hostReset.sample()
	}
}

func (r *chipRegisters) forget() {
	r.systemState.seen.Store(0)
	r.hostReset.seen.Store(0)
}

func (k *Kernel) serveRegisters() {
	switch {
	case k.phase == Off:
	case k.registers.hostReset.seen.Load() == resetSequenceEnd:
		k.log.Printf(journal.State, 0, "chip reset")
		k.boot.cold = true
		k.restart(dpm.ColdStart, lowTime)
	case k.phase == ROMLoader && k.registers.systemState.seen.Load()&startLoader != 0:
		k.restart(dpm.LoaderStart, 0)
	}
}

// startROMLoader is step 1 of section 2.1. A RAM card has lost its files by now.
func (k *Kernel) startROMLoader() {
	for _, folder := range folders {
		entries, _ := k.config.Files.List(folder)
		for _, entry := range entries {
			k.forgetFile(folder, entry.Name)
		}
	}
	k.registers.systemState.word.Store(romLoaderWaiting)
	k.enter(ROMLoader)
}

func (k *Kernel) forgetFile(folder fs.Folder, name string) {
	if err := k.config.Files.Delete(folder, name); err != nil {
		k.log.Printf(journal.Note, 0, "%q outlives the power: %v", name, err)
	}
}
