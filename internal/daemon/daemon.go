// Package daemon runs a simulator as a process does: with a journal file, a log,
// a temporary folder and a ready file around it.
package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"slices"
	"sync/atomic"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/capture"
	"github.com/netx-sim/netx-sim/internal/control"
	"github.com/netx-sim/netx-sim/internal/metrics"
	"github.com/netx-sim/netx-sim/internal/page"
	"github.com/netx-sim/netx-sim/internal/recordfile"
	"github.com/netx-sim/netx-sim/internal/shmdir"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

var loopback = netip.AddrFrom4([4]byte{127, 0, 0, 1})

// Config is what the flags say. Clock and Logger must be set.
type Config struct {
	sim.Options
	// Ephemeral moves the listeners to 127.0.0.1, unless Listen is set.
	Ephemeral bool
	// PrivateShm puts the shared files into a temporary folder.
	PrivateShm  bool
	JournalFile string
	CaptureFile string
	ReadyFile   string
	// ControlPort is as the ports of [sim.Options]. Token is as in [control.Config].
	ControlPort int
	Token       string
}

// Daemon is a running simulator.
type Daemon struct {
	*sim.Simulator
	control   *control.Server
	readyFile atomic.Pointer[string]
	cleanups  []func() error
}

// Start returns when everything answers and the ready file is written.
func Start(description *scenario.Scenario, config Config) (*Daemon, error) {
	d := &Daemon{}
	if err := d.start(description, config); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *Daemon) start(description *scenario.Scenario, config Config) (err error) {
	config.Journal = journal.New(config.Clock)
	if config.Logger.Core().Enabled(zap.DebugLevel) {
		d.atClose(config.Journal.Follow(logEntries(config.Logger)))
	}
	if err := d.record(config, config.JournalFile, &recordfile.Lines{}); err != nil {
		return err
	}
	if err := d.record(config, config.CaptureFile, &capture.Format{}); err != nil {
		return err
	}
	if config.Ephemeral && !config.Listen.IsValid() {
		config.Listen = loopback
	}
	if config.PrivateShm && shmdir.Supported {
		if config.ShmDir, err = os.MkdirTemp("", "netx-sim-"); err != nil {
			return err
		}
		d.atClose(func() error { return os.RemoveAll(config.ShmDir) })
	}
	config.OnLoad = func() { d.refreshReadyFile(config.Logger) }
	if d.Simulator, err = sim.Start(description, config.Options); err != nil {
		return err
	}
	d.atClose(d.Simulator.Close)
	if err := d.startControl(config); err != nil || config.ReadyFile == "" {
		return err
	}
	return d.keepReadyFile(config)
}

func (d *Daemon) startControl(config Config) (err error) {
	if config.ControlPort == sim.Off {
		return nil
	}
	address := netip.AddrPortFrom(cmp.Or(config.Listen, loopback), uint16(config.ControlPort))
	counts := metrics.New(d.Simulator)
	d.atClose(counts.Close)
	if d.control, err = control.Listen(address, control.Config{Simulator: d.Simulator, Token: config.Token, Page: page.Handler(), Metrics: counts}); err != nil {
		return &sim.ListenError{Device: "all devices", Face: "control", Err: err}
	}
	d.atClose(d.control.Close)
	return nil
}

func (d *Daemon) record(config Config, path string, format recordfile.Format) error {
	if path == "" {
		return nil
	}
	noun, _ := format.Kind()
	file, err := recordfile.Create(path, format, recordfile.MaxSize)
	if err != nil {
		return err
	}
	d.atClose(file.Close)
	d.atClose(config.Journal.Follow(func(entries []journal.Entry) error {
		if err := file.Write(entries); err != nil {
			config.Logger.Error("the "+noun+" file ends here; the devices go on", zap.Error(err))
			return fmt.Errorf("the %s file is incomplete: %w", noun, err)
		}
		return nil
	}))
	return nil
}

func logEntries(logger *zap.Logger) func([]journal.Entry) error {
	return func(entries []journal.Entry) error {
		for _, entry := range entries {
			logger.Debug(string(entry.Kind), zap.Reflect("entry", entry))
		}
		return nil
	}
}

func (d *Daemon) atClose(cleanup func() error) { d.cleanups = append(d.cleanups, cleanup) }

// Close undoes Start, last step first.
func (d *Daemon) Close() error {
	var errs []error
	for _, cleanup := range slices.Backward(d.cleanups) {
		errs = append(errs, cleanup())
	}
	d.cleanups = nil
	return errors.Join(errs...)
}
