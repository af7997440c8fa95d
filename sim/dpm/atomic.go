//go:build !race || !amd64

package dpm

import "sync/atomic"

func (w Word) load() uint32 { return atomic.LoadUint32(w.at) }

func (w Word) compareAndSwap(old, next uint32) bool {
	return atomic.CompareAndSwapUint32(w.at, old, next)
}
