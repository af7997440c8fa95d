package daemon

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Ready is the content of the ready file. A face that is off is left out.
type Ready struct {
	NetIdent string  `json:"netident,omitempty"`
	Devices  []Faces `json:"devices"`
}

// Faces says where one device can be reached.
type Faces struct {
	Name      string `json:"name"`
	Shm       string `json:"shm,omitempty"`
	Interrupt string `json:"irq,omitempty"`
	Netlink   string `json:"netlink,omitempty"`
	NetX      string `json:"netx,omitempty"`
	S7        string `json:"s7,omitempty"`
}

// Ready says where everything listens.
func (d *Daemon) Ready() Ready {
	ready := Ready{NetIdent: d.NetIdentAddr()}
	for _, device := range d.Devices() {
		ready.Devices = append(ready.Devices, Faces{
			Name: device.Name(), Shm: device.SharedFile(), Interrupt: device.InterruptSocket(),
			Netlink: device.NetlinkAddr(), NetX: device.NetXAddr(), S7: device.S7Addr(),
		})
	}
	return ready
}

// writeReadyFile renames the file into place, so that it is never seen half written.
func (d *Daemon) writeReadyFile(path string) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file", path)
	}
	content, err := json.MarshalIndent(d.Ready(), "", "  ")
	if err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".netx-sim-ready-")
	if err != nil {
		return err
	}
	_, err = file.Write(append(content, '\n'))
	if err = errors.Join(err, file.Chmod(0o644), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	d.atClose(func() error {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	})
	return nil
}
