package daemon

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"time"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/sim/scenario"
)

// watchEvery is the pace of looking. Unlike notifications, looking also works on network
// drives, in containers' mounts, and when an editor or Kubernetes swaps the file for another.
const watchEvery = 200 * time.Millisecond

const retryLooks = 10

// Watcher reloads a scenario when it or one of its dumps is saved.
type Watcher struct {
	path   string
	loaded snapshot
	// complaint is why the file does not load. The cause may lie in another file, so it is tried again.
	complaint string
}

// snapshot has nil for a file that is missing.
type snapshot map[string]os.FileInfo

func (s snapshot) add(path string) { s[path], _ = os.Stat(path) }

func (s snapshot) retake() snapshot {
	now := snapshot{}
	for path := range s {
		now.add(path)
	}
	return now
}

func (s snapshot) equals(other snapshot) bool {
	return maps.EqualFunc(s, other, func(a, b os.FileInfo) bool {
		if a == nil || b == nil {
			return a == b
		}
		return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
	})
}

// NewWatcher watches from the first Load on.
func NewWatcher(path string) *Watcher { return &Watcher{path: path, loaded: snapshot{}} }

// Load is [scenario.Load]. It looks at the file first, so that a save during the load is not missed.
func (w *Watcher) Load() (*scenario.Scenario, error) {
	w.loaded = w.loaded.retake()
	w.loaded.add(w.path)
	description, err := scenario.Load(w.path)
	if err != nil {
		return nil, err
	}
	earlier := w.loaded
	w.loaded = snapshot{w.path: earlier[w.path]}
	for _, plc := range description.PLCs {
		for _, dump := range plc.Load {
			if dump = filepath.FromSlash(strings.ReplaceAll(dump, `\`, "/")); !filepath.IsAbs(dump) {
				dump = filepath.Join(filepath.Dir(w.path), dump)
			}
			if w.loaded[dump] = earlier[dump]; earlier[dump] == nil {
				w.loaded.add(dump)
			}
		}
	}
	return description, nil
}

// Run returns when ctx ends.
func (w *Watcher) Run(ctx context.Context, d *Daemon, logger *zap.Logger) {
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	for before, looks := w.loaded, 1; ; looks++ {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		// A save is over once two looks agree.
		now := w.loaded.retake()
		if !now.equals(w.loaded) && now.equals(before) {
			w.complaint = ""
			w.reload(d, logger)
		} else if w.complaint != "" && looks%retryLooks == 0 && now.equals(w.loaded) {
			w.reload(d, logger)
		}
		before = now
	}
}

func (w *Watcher) reload(d *Daemon, logger *zap.Logger) {
	description, err := w.Load()
	switch {
	case err == nil:
		w.complaint, err = "", d.Load(description)
	case err.Error() == w.complaint:
		return
	default:
		w.complaint = err.Error()
	}
	if err == nil {
		logger.Info("reloaded", zap.String("file", w.path), zap.Int("devices", len(d.Devices())))
		return
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		logger.Error("not reloaded; the last good scenario runs", zap.String("cause", line))
	}
}
