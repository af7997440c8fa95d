package rcx

import (
	"sync/atomic"

	"github.com/netx-sim/netx-sim/sim/dpm"
)

// handshake is the device's side of a cell.
//
// All decisions use the host's half as last sampled, never the live one. If a timer
// acted on a toggle that no poll had seen, the host could toggle back before the
// next poll, and that poll would find nothing changed.
type handshake struct {
	cell          dpm.Cell
	device, shown dpm.Flags
	host          atomic.Uint32 // Poll reads it without the core
	wiped         bool          // since the host last wrote its half
}

// hostActed, here and for a word, is called inside the image's guard.
func (h *handshake) hostActed() bool {
	_, host := h.cell.Peek()
	return uint32(host) != h.host.Load()
}

// sample reports whether the host's half has changed.
func (h *handshake) sample() bool {
	_, host := h.cell.Load()
	return uint32(host) != h.host.Load() && h.host.Swap(uint32(host)) != uint32(host)
}

func (h *handshake) hostFlags() dpm.Flags { return dpm.Flags(h.host.Load()) }

func (h *handshake) differs(pair dpm.Flags) bool { return (h.device^h.hostFlags())&pair != 0 }

func (h *handshake) toggle(pair dpm.Flags) { h.device ^= pair }

// acknowledge makes the pair equal, and reports whether it was not.
func (h *handshake) acknowledge(pair dpm.Flags) bool {
	if !h.differs(pair) {
		return false
	}
	h.toggle(pair)
	return true
}

// publish writes the device's half and reports whether it had changed.
func (h *handshake) publish() bool {
	if h.device == h.shown {
		return false
	}
	h.shown = h.device
	h.cell.SetDevice(h.device)
	return true
}

// forget follows a wipe of the memory, which clears both halves.
func (h *handshake) forget() {
	h.device, h.shown = 0, 0
	h.wiped = h.host.Swap(0) != 0 || h.wiped
}

// watchedWord is a word that the host changes without toggling a flag.
type watchedWord struct {
	word dpm.Word
	seen atomic.Uint32 // Poll reads it without the core
}

func (w *watchedWord) hostActed() bool { return w.word.Peek() != w.seen.Load() }

func (w *watchedWord) sample() {
	if value := w.word.Load(); value != w.seen.Load() {
		w.seen.Store(value)
	}
}

func withBit[T ~uint16 | ~uint32](bits, bit T, on bool) T {
	if on {
		return bits | bit
	}
	return bits &^ bit
}
