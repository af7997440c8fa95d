package sim

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/interrupt"
	"github.com/netx-sim/netx-sim/internal/shmdir"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// memory is a device's dual-port memory, with what lies beside it if it is shared.
type memory struct {
	image         *dpm.Image
	file          *dpm.File
	interrupt     *interrupt.Line
	interruptPath string
}

func (m *memory) open(name string, size int, options Options) (err error) {
	if options.ShmDir == "" {
		m.image = dpm.NewImage(size)
		return nil
	}
	path, err := filepath.Abs(filepath.Join(options.ShmDir, name+shmdir.Image))
	if err != nil {
		return err
	}
	if m.file, err = dpm.Create(path, size); err != nil {
		return err
	}
	m.image = m.file.Image
	// A host that is still attached to a dead daemon's image must not lock this one.
	if err := m.removeHostLock(); err != nil {
		return err
	}
	if m.interrupt, err = interrupt.Listen(path + shmdir.Interrupt); err != nil {
		options.Logger.Warn("no interrupt line; hosts must poll", zap.String("device", name), zap.Error(err))
	} else {
		m.interruptPath = path + shmdir.Interrupt
	}
	return nil
}

func (m *memory) raise() {
	if m.interrupt != nil {
		m.interrupt.Raise()
	}
}

func (m *memory) removeHostLock() error {
	if err := os.Remove(m.file.Path() + shmdir.HostLock); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// close lets go of the image last, since its lock is what makes the other names ours.
func (m *memory) close() (err error) {
	if m.file == nil {
		return nil
	}
	if m.interrupt != nil {
		err = m.interrupt.Close()
	}
	return errors.Join(err, m.removeHostLock(), m.file.Close())
}
