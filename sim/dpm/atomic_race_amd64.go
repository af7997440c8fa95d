//go:build race

package dpm

import "sync/atomic"

// With the race detector, sync/atomic runs in C, where a fault cannot be recovered: a shared
// file that is cut short would end the process. The detector ignores mapped memory anyway.

func loadMapped(at *uint32) uint32

func compareAndSwapMapped(at *uint32, old, next uint32) bool

func (w Word) load() uint32 {
	if w.image.file != nil {
		return loadMapped(w.at)
	}
	return atomic.LoadUint32(w.at)
}

func (w Word) compareAndSwap(old, next uint32) bool {
	if w.image.file != nil {
		return compareAndSwapMapped(w.at, old, next)
	}
	return atomic.CompareAndSwapUint32(w.at, old, next)
}
