//go:build linux

package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func fleet(count int) string {
	return fmt.Sprintf("[[device]]\ncount = %d\n[[plc]]\ndb = { 1 = 256 }\n", count)
}

// throughput returns round trips a second, with all clients at work together.
func throughput(clients []*contender) float64 {
	const each = 200
	var working sync.WaitGroup
	start := time.Now()
	for _, c := range clients {
		working.Go(func() {
			for range each {
				c.roundTrip()
			}
		})
	}
	working.Wait()
	return float64(each*len(clients)) / time.Since(start).Seconds()
}

func Benchmark64Clients(b *testing.B) {
	_, devices := startDaemon(b, fleet(64))
	responder := startResponder(b, len(netlinkRead), netlinkAnswerSize)
	var ours, bare []*contender
	for _, d := range devices {
		ours = append(ours, overTCP(dial(b, d.Netlink), netlinkRead, netlinkAnswerSize, netlinkSucceeded))
		bare = append(bare, overTCP(dial(b, responder), netlinkRead, netlinkAnswerSize, unchecked))
	}
	var oursSum, bareSum float64
	for b.Loop() {
		oursSum, bareSum = oursSum+throughput(ours), bareSum+throughput(bare)
	}
	b.ReportMetric(oursSum/float64(b.N), "reads/s")
	b.ReportMetric(oursSum/bareSum, "x-bare")
}

// cpuTime adds up the time of all threads, to the nanosecond.
func cpuTime(p *os.Process) (sum time.Duration) {
	for _, path := range must(filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", p.Pid))) {
		sum += time.Duration(must(strconv.ParseInt(strings.Fields(string(must(os.ReadFile(path))))[0], 10, 64)))
	}
	return sum
}

func peakMiB(p *os.Process) float64 {
	status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Pid)))
	return must(strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)) / 1024
}

// settle is how long the poller takes to reach its slowest pace.
const settle = 600 * time.Millisecond

func BenchmarkIdle(b *testing.B) {
	for _, count := range []int{1, 100, 1000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			const watched = 5 * time.Second
			start := time.Now()
			daemon, devices := startDaemon(b, fleet(count))
			ready := time.Since(start)
			time.Sleep(settle)
			before := cpuTime(daemon)
			for b.Loop() {
				time.Sleep(watched)
			}
			b.ReportMetric(100*float64(cpuTime(daemon)-before)/float64(watched)/float64(b.N), "%core")
			b.ReportMetric(ready.Seconds(), "s-to-ready")
			b.ReportMetric(peakMiB(daemon), "MiB")
			path, yield := devices[count-1].Shm, func() { _, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) }
			b.ReportMetric(slowestFirstRequest(pollingHost(path, netlinkSucceeded, yield)), "ms-first-yielding")
			b.ReportMetric(slowestFirstRequest(spinningHost(path, netlinkSucceeded)), "ms-first-spinning")
			b.ReportMetric(0, "ns/op")
		})
	}
}

// slowestFirstRequest uses the mailbox, which unlike a socket wakes nobody.
func slowestFirstRequest(host *contender) (milliseconds float64) {
	for range 10 {
		time.Sleep(settle)
		host.time()
	}
	return slices.Max(host.times).Seconds() * 1000
}

func BenchmarkStartInATest(b *testing.B) {
	starts := &contender{}
	for b.Loop() {
		var s *sim.Simulator
		starts.roundTrip = func() { s = must(sim.Start(must(scenario.Parse("", []byte(fleet(1)))), sim.Options{})) }
		starts.time()
		_ = s.Close()
	}
	b.ReportMetric(starts.median(), "ns/op")
}
