package metrics

import (
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/simtest"
)

func TestWhatHappenedBeforeAndAfterTheFirstScrapeIsCounted(t *testing.T) {
	b := simtest.Start(t, "[[plc]]", simtest.ManualClock())
	h, plc := New(b.Simulator), b.Dial()
	defer func() { _ = h.Close() }()
	scrape := func() string {
		answer := httptest.NewRecorder()
		h.ServeHTTP(answer, httptest.NewRequest("GET", "/metrics", nil))
		return answer.Body.String()
	}
	_, _ = plc.Status(t.Context(), 2)
	scrape()
	b.Fault(fault.Rule{Name: `slow "one"`, Delay: 3 * time.Second, Error: "CON_TO"})
	go func() {
		_, _ = b.Simulator.Journal().Await(t.Context(), journal.Filter{Kind: "fault"}, 0, 1)
		b.Phase() // waits for the core, on which the delay begins
		b.Advance(3 * time.Second)
	}()
	_, _ = plc.Status(t.Context(), 2)
	b.Card().Image().Write(8, []byte{0xFF})
	b.Simulator.Checker().Violations()

	text := scrape()
	for line := range strings.Lines(`netx_requests_total{device="gw1",face="netlink",op="status"} 2
netx_answers_total{device="gw1",face="netlink",result="CON_TO"} 1
netx_request_duration_seconds_sum{face="netlink"} 3
netx_faults_fired_total{device="gw1",rule="slow \"one\""} 1
netx_violations_total{device="gw1",rule="device-memory",severity="error"} 1
netx_connections{device="gw1",face="netlink"} 1
netx_connections_total{device="gw1",face="netlink"} 1
netx_device_running{device="gw1"} 1
netx_journal_skipped_total 0
`) {
		if !strings.Contains(text, line) {
			t.Errorf("missing: %s", line)
		}
	}
}
