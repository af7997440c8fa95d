package poller_test

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/netx-sim/netx-sim/internal/poller"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// doorbell has work whenever its word is set.
type doorbell struct {
	word     dpm.Word
	answered chan struct{}
	restless bool
}

func (d doorbell) Words() []dpm.Word { return []dpm.Word{d.word} }

func (d doorbell) Poll() bool {
	if d.word.Load() == 0 {
		return d.restless
	}
	d.word.Store(0)
	d.answered <- struct{}{}
	return true
}

func TestABusyDeviceStarvesNoOther(t *testing.T) {
	defer goleak.VerifyNone(t)
	image := dpm.NewImage(dpm.SmallSize)
	var targets []poller.Target
	for i := range 20 {
		targets = append(targets, doorbell{word: image.Word(4 * i), answered: make(chan struct{}), restless: i == 0})
	}
	p := poller.Start(targets)
	defer p.Stop()
	for _, target := range targets[1:] {
		for ring := range uint32(3) {
			target.(doorbell).word.Store(ring + 1)
			<-target.(doorbell).answered // blocks for good if the poller passes it over
		}
	}
}
