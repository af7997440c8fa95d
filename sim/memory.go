package sim

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/interrupt"
	"github.com/netx-sim/netx-sim/internal/shmdir"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// memory is a device's dual-port memory, with what lies beside it if it is shared.
type memory struct {
	mu            sync.RWMutex
	image         *dpm.Image
	file          *dpm.File
	interrupt     *interrupt.Line
	interruptPath string
}

// open keeps a memory that has the right size, so that its host stays attached.
func (m *memory) open(name string, size int, options *Options) (*dpm.Image, error) {
	if m.image != nil && m.image.Size() == size {
		m.image.Fill(0, 0)
		if m.file != nil {
			return m.image, m.file.Restore()
		}
		return m.image, nil
	}
	if err := m.close(); err != nil {
		return nil, err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if options.ShmDir == "" {
		m.image = dpm.NewImage(size)
		return m.image, nil
	}
	err := m.share(name, size, options)
	return m.image, err
}

func (m *memory) share(name string, size int, options *Options) error {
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

func (m *memory) raiser() func() {
	if m.interrupt == nil {
		return nil
	}
	return m.interrupt.Raise
}

// paths returns those of the shared file and of its interrupt line, where there are any.
func (m *memory) paths() (file, interrupt string) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if m.file == nil {
		return "", ""
	}
	return m.file.Path(), m.interruptPath
}

func (m *memory) removeHostLock() error {
	if err := os.Remove(m.file.Path() + shmdir.HostLock); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// close lets go of the image last, since its lock is what makes the other names ours.
func (m *memory) close() (err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.interrupt != nil {
		err = m.interrupt.Close()
	}
	if m.file != nil {
		err = errors.Join(err, m.removeHostLock(), m.file.Close())
	}
	m.image, m.file, m.interrupt, m.interruptPath = nil, nil, nil, ""
	return err
}

// snapshot returns a copy in plain memory, or nil after close.
func (m *memory) snapshot() *dpm.Image {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if m.image == nil {
		return nil
	}
	content, image := make([]byte, m.image.Size()), dpm.NewImage(m.image.Size())
	m.image.Read(0, content)
	image.Write(0, content)
	return image
}
