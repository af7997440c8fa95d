//go:build linux

package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

const soakScenario = `
seed = 1
plc = [{ db = { 1 = 256 } }]
io = [{ direction = "in", address = "DB1.DBD0" }]
fault = [
  { probability = 0.01, error = "CON_TO" },
  { probability = 0.0001, delay = "1ms" },
  { probability = 0.0001, effect = "late", for = "1ms" },
  { probability = 0.00001, effect = "leave", for = "1ms" },
  { on = "s7", match = { op = "read" }, probability = 0.001, effect = "corrupt" },
  { on = "tcp", probability = 0.0005, effect = "reset" },
  { on = "mailbox", match = { channel = 0 }, probability = 0.001, effect = "double" },
  { on = "flash", probability = 0.01, effect = "write_error" },
]`

type footprint struct{ heapMiB, goroutines, descriptors float64 }

func measure() footprint {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return footprint{float64(stats.HeapAlloc) / (1 << 20), float64(runtime.NumGoroutine()), float64(len(must(os.ReadDir("/proc/self/fd"))))}
}

// BenchmarkSoak makes ten million requests on three faces, and fails on any growth.
func BenchmarkSoak(b *testing.B) {
	const requests, stages = 10_000_000, 10
	_ = must(net.Listen("tcp", "127.0.0.1:0")).Close() // the runtime opens its own descriptors at first use
	for b.Loop() {
		before, s := measure(), must(sim.Start(must(scenario.Parse("soak", []byte(soakScenario))), sim.Options{ShmDir: b.TempDir()}))
		var heaps []float64
		for range stages {
			soak(s.Devices()[0], requests/stages)
			s.Drain(b.Context())
			heaps = append(heaps, measure().heapMiB)
		}
		fired := 0
		for _, tally := range s.Faults() {
			fired += tally.Fired
		}
		_ = s.Close()
		time.Sleep(100 * time.Millisecond) // for the goroutines that are on their last instruction
		after := measure()
		if after.goroutines > before.goroutines || after.descriptors > before.descriptors || heaps[stages-1] > heaps[0]*1.2 {
			b.Errorf("before %+v, after %+v, heap %.1f", before, after, heaps)
		}
		b.ReportMetric(heaps[0], "MiB-at-1M")
		b.ReportMetric(heaps[stages-1], "MiB-at-10M")
		b.ReportMetric(float64(fired), "faults")
	}
}

func soak(d *sim.Device, requests int64) {
	var left atomic.Int64
	var clients sync.WaitGroup
	left.Store(requests)
	overSocket := func(address string, greeting [][]byte, request []byte) {
		for buffer := make([]byte, 512); left.Load() > 0; {
			conn, err := must(net.Dial("tcp", address)), error(nil)
			for i := 0; err == nil && left.Add(-1) > 0; i++ {
				next := request
				if i < len(greeting) {
					next = greeting[i]
				}
				if _, err = conn.Write(next); err == nil {
					_, err = io.ReadAtLeast(conn, buffer, 1)
				}
			}
			_ = conn.Close()
		}
	}
	clients.Go(func() { overSocket(d.NetlinkAddr(), nil, netlinkRead) })
	clients.Go(func() { overSocket(d.S7Addr(), [][]byte{s7Connect, s7Setup}, s7Read) })
	ctx, card := context.Background(), must(d.Host())
	plc, data := must(card.Channel(ctx, 0)).MPI(), make([]byte, 60)
	for i := 0; left.Add(-1) > 0; i++ {
		err := plc.Write(ctx, 2, plcmodel.Location{Area: plcmodel.M}, data)
		if i%100 == 0 {
			err = card.System().Download(ctx, 0, fmt.Sprint("F", i%7), data, nil)
		}
		if _, refused := errors.AsType[*host.MPIError](err); err != nil && !refused && !errors.Is(err, packet.WriteFailed) {
			panic(err)
		}
	}
	_ = card.Close()
	clients.Wait()
}
