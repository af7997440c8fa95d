package metrics

import (
	"fmt"
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/netx-sim/netx-sim/sim/journal"
)

func TestEverNewDevicesShareOneLabel(t *testing.T) {
	c := newCounts(nil, prometheus.NewRegistry())
	for i := range maxDevices + 5 {
		c.count(&journal.Entry{Kind: journal.Connect, Device: fmt.Sprint("gw", i), Face: "s7"})
	}
	if series := c.accepted.DeletePartialMatch(prometheus.Labels{"face": "s7"}); series != maxDevices+1 {
		t.Errorf("there are %d series", series)
	}
}
