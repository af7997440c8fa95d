package sim

import (
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// inspectEvery is on the wall clock: the files are no part of the model.
const (
	inspectEvery = time.Second
	// inspectAtOnce keeps the system calls of a fleet from adding up.
	inspectAtOnce = 100
)

// watchFiles tells of shared files that somebody has cut short or deleted, until stop.
func (w *world) watchFiles() (stop func()) {
	stopping, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for ticks, next := time.Tick(inspectEvery), 0; ; {
			select {
			case <-stopping:
				return
			case <-ticks:
			}
			for range min(len(w.machines), inspectAtOnce) {
				w.machines[next].inspectFile()
				next = (next + 1) % len(w.machines)
			}
		}
	}()
	return sync.OnceFunc(func() {
		close(stopping)
		<-stopped
	})
}

func (d *machine) inspectFile() {
	if file := d.memory.file; file != nil {
		if err := file.Inspect(); err != nil {
			d.network.log.Printf(journal.Note, 0, "%v; a power cycle restores the device", err)
			d.world.options.Logger.Warn("a power cycle restores the device", zap.String("device", d.name), zap.Error(err))
		}
	}
}

// powerOn first restores the shared file, if the device is off.
func (d *machine) powerOn() error {
	if file := d.memory.file; file != nil && d.kernel.State().Phase == rcx.Off {
		d.inspectFile()
		if err := file.Restore(); err != nil {
			return err
		}
	}
	d.kernel.PowerOn()
	return nil
}
