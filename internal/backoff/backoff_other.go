//go:build !linux

package backoff

import "time"

func yieldThread() {}

func nap(d time.Duration) { time.Sleep(d) }

func wakeMonitor() {}
