package daemon

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/control"
)

// Ready is the content of the ready file. A face that is off is left out.
type Ready struct {
	Control     string          `json:"control,omitempty"`
	Token       string          `json:"token,omitempty"`
	NetIdent    string          `json:"netident,omitempty"`
	Devices     []control.Faces `json:"devices"`
	Drives      []Drive         `json:"drives,omitempty"`
	ModbusNodes []ModbusNode    `json:"modbus_nodes,omitempty"`
}

// Drive says where the line of one SIS drive can be reached.
type Drive struct {
	Address int    `json:"address"`
	Line    string `json:"line"`
	TCP     string `json:"tcp"`
	PTY     string `json:"pty,omitempty"`
}

// ModbusNode says where one listens, and by which address the cards know it.
type ModbusNode struct {
	Name string `json:"name"`
	IP   string `json:"ip"`
	TCP  string `json:"tcp"`
}

// Ready says where everything listens.
func (d *Daemon) Ready() Ready {
	ready := Ready{NetIdent: d.NetIdentAddr()}
	if d.control != nil {
		ready.Control, ready.Token = d.control.Addr().String(), d.control.Token
	}
	for _, device := range d.Devices() {
		ready.Devices = append(ready.Devices, control.FacesOf(device))
	}
	for _, drive := range d.Drives() {
		ready.Drives = append(ready.Drives, Drive{Address: drive.Address, Line: drive.Line, TCP: drive.TCP, PTY: drive.PTY})
	}
	for _, node := range d.ModbusNodes() {
		ready.ModbusNodes = append(ready.ModbusNodes, ModbusNode{Name: node.Name, IP: node.IP.String(), TCP: node.TCP})
	}
	return ready
}

// writeReadyFile renames the file into place, so that it is never seen half written.
func (d *Daemon) writeReadyFile(path string) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file", path)
	}
	ready, mode := d.Ready(), fs.FileMode(0o644)
	if ready.Token != "" {
		mode = 0o600
	}
	content, err := json.MarshalIndent(ready, "", "  ")
	if err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".netx-sim-ready-")
	if err != nil {
		return err
	}
	_, err = file.Write(append(content, '\n'))
	if err = errors.Join(err, file.Chmod(mode), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}

// keepReadyFile writes the file now and after each load, and removes it at the end.
func (d *Daemon) keepReadyFile(config Config) error {
	if err := d.writeReadyFile(config.ReadyFile); err != nil {
		return fmt.Errorf("ready file: %w", err)
	}
	d.readyFile.Store(&config.ReadyFile)
	d.atClose(func() error {
		d.readyFile.Store(nil)
		if err := os.Remove(config.ReadyFile); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	})
	return nil
}

func (d *Daemon) refreshReadyFile(logger *zap.Logger) {
	if path := d.readyFile.Load(); path != nil {
		if err := d.writeReadyFile(*path); err != nil {
			logger.Error("the ready file is out of date", zap.Error(err))
		}
	}
}
