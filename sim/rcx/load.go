package rcx

import (
	"time"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// The simulated processor's work is a model, not a measurement of ours, so that
// it is the same in every run.
const (
	timePerPacket = 200 * time.Microsecond
	// Housekeeping takes 3% of the time, and up to 0.5% more in some seconds.
	housekeeping = 30 * time.Millisecond
	wobbleStep   = 100 * time.Microsecond
	wobbleSteps  = 51

	fullLoad = 10000 // usCpuLoad at 100%
)

type loadMeter struct {
	timer   *Timer
	started time.Time
	served  uint64 // packets until the last tick
}

// CountRequest charges the channel's task for a request that came from the network.
func (c *Channel) CountRequest() { c.task.served++ }

func (k *Kernel) tasks() []*task {
	tasks := []*task{&k.task}
	for _, c := range k.channels {
		tasks = append(tasks, &c.task)
	}
	return tasks
}

func (k *Kernel) resetLoadMeter() {
	k.load.started, k.load.served = k.core.Now(), 0
	for _, t := range k.tasks() {
		t.served = 0
	}
	k.status.CPULoad = cpuLoad(0, 0)
}

// tick updates the time since the start and the load, on each full second of the clock.
func (k *Kernel) tick() {
	served := k.task.served
	for _, c := range k.channels {
		served += c.task.served
	}
	uptime := k.core.Now().Sub(k.load.started)
	k.status.TimeSinceStart = uint32(uptime / time.Second)
	k.status.CPULoad = cpuLoad(k.status.TimeSinceStart, served-k.load.served)
	k.load.served = served
	k.statusBlock.storeWord(dpm.TimeSinceStartOffset, k.status.TimeSinceStart)
	k.statusBlock.storeWord(dpm.CPULoadOffset, uint32(k.status.CPULoad))
	// A flash card's registers lie on a page of their own, which is not worth a look in every poll.
	if k.registers.sample(); k.registers.hostReset.seen.Load() != 0 {
		k.unsettled = true
	}
	if k.hostSeen || k.hasUnfetched() { // an idle device is spared the search
		k.hostSeen = false
		k.inspect(false)
	}
	k.load.timer.Start(k.untilTick())
}

// untilTick lets all devices tick together, so that a fleet wakes the process once a second.
func (k *Kernel) untilTick() time.Duration {
	const early = 10 * time.Millisecond // the wall clock may lag its timers
	return time.Second + early - time.Duration(k.core.Now().Add(early).Nanosecond())
}

func cpuLoad(second uint32, packets uint64) uint16 {
	busy := housekeeping + time.Duration(second*19%wobbleSteps)*wobbleStep + time.Duration(packets)*timePerPacket
	return uint16(min(busy, time.Second) * fullLoad / time.Second)
}

// readPerformance is section 4.22. Token 0 is the system task, token n+1 that of channel n.
func (k *Kernel) readPerformance(r *Request) (any, error) {
	tokens, tasks := decode[body.Tokens](r.Data), k.tasks()
	if int(tokens.Start) >= len(tasks) {
		return nil, because(packet.InvalidParameter, "the tokens are 0 to %d", len(tasks)-1)
	}
	tasks = tasks[tokens.Start:]
	tokens.Count = min(tokens.Count, uint16(len(tasks)))
	nanoseconds := []int64{int64(k.core.Now().Sub(k.load.started))}
	for _, t := range tasks[:tokens.Count] {
		nanoseconds = append(nanoseconds, int64(t.served)*int64(timePerPacket))
	}
	return body.Encode(tokens, nanoseconds), nil
}
