package poller_test

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/netx-sim/netx-sim/internal/poller"
)

// doorbell has work whenever somebody is waiting to send on it.
type doorbell chan struct{}

func (d doorbell) Poll() bool {
	select {
	case <-d:
		return true
	default:
		return false
	}
}

type neverIdle struct{}

func (neverIdle) Poll() bool { return true }

func TestABusyDeviceStarvesNoOther(t *testing.T) {
	defer goleak.VerifyNone(t)
	targets := []poller.Target{neverIdle{}}
	for range 20 {
		targets = append(targets, make(doorbell))
	}
	p := poller.Start(targets)
	defer p.Stop()
	for _, target := range targets[1:] {
		for range 3 {
			target.(doorbell) <- struct{}{} // blocks for good if the poller passes it over
		}
	}
}
